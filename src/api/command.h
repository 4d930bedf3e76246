// Reads a command line: ifcsift STAGE [ARGS] [then STAGE [ARGS]]... [FILE...]
#ifndef API_COMMAND_H
#define API_COMMAND_H

#include "stage/stage.h"

// Options that hold for the whole job, wherever they stand.
enum {
    GLOBAL_OUTPUT,
    GLOBAL_IN_PLACE,
    GLOBAL_THREADS,
    GLOBAL_SCHEMA,
    GLOBAL_ENCODING,
    GLOBAL_NO_LIMITS,
    GLOBAL_COLOR,
    GLOBAL_HELP,
    GLOBAL_VERSION,
    GLOBAL_COUNT
};
extern const struct option global_options[];

// Options that every stage has. Only one that takes its query as an option has COMMON_SELECT.
enum {
    COMMON_SELECT,
    COMMON_FILE,
    COMMON_IDS,
    COMMON_CONNECTED,
    COMMON_HOPS,
    COMMON_STOP_AT,
    COMMON_QUIET,
    COMMON_COUNT
};
extern const struct option common_options[];

typedef VEC(const char *) word_vec;

// One stage of a chain, as it was typed.
struct chain_step {
    struct invocation invocation;
    const char *common[COMMON_COUNT];
    word_vec operands;
    struct selection_request request;
    struct selection *selection; // parsed from the request, and lent to the invocation
};

struct command {
    struct arena arena;
    const char *globals[GLOBAL_COUNT];
    bool short_in_place; // it was spelt -i
    VEC(struct chain_step) steps;
    word_vec files;
};

// Opens nothing. With --help or --version it stops there, and the last link, if there is one, is
// the stage that was asked about. Free the command's arena whether or not this fails.
bool command_parse(struct command *command, struct diag *diag, const char *const *words);

// Whether one of the stage's own options was given. `name` may be NULL.
bool chain_step_has_option(const struct chain_step *step, const char *name);

// The settings that the global options and the environment make.
bool command_settings(const struct command *command, struct settings *settings);

// Whether a stream that is, or is not, a terminal should get colour.
bool command_color(const struct command *command, bool terminal);

#endif
