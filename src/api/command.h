// Reads a command line: ifcsift STAGE [ARGS] [then STAGE [ARGS]]... [FILE...]
#ifndef API_COMMAND_H
#define API_COMMAND_H

#include "api/console.h"
#include "base/system/files.h"
#include "stage/stage.h"

// Options that apply to the whole job, wherever they are on the command line.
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

// Options that every stage has. But only a stage with QUERY_OPTION has COMMON_SELECT.
enum {
    COMMON_SELECT,
    COMMON_FILE,
    COMMON_IDS,
    COMMON_CONNECTED,
    COMMON_UPSTREAM,
    COMMON_DOWNSTREAM,
    COMMON_HOPS,
    COMMON_STOP_AT,
    COMMON_BOX,
    COMMON_QUIET,
    COMMON_COUNT
};
extern const struct option common_options[];

typedef path_vec word_vec;

// One stage of a chain, with the arguments that were typed for it.
struct chain_entry {
    struct invocation invocation;
    const char *common[COMMON_COUNT];
    word_vec operands;
    struct selection_request request;
    struct selection *selection; // parsed from the request, and lent to the invocation
};

struct command {
    struct arena arena;
    const char *globals[GLOBAL_COUNT];
    bool short_in_place;             // --in-place was given as -i
    VEC(struct chain_entry) entries; // the chain, in order
    word_vec files;
};

// Opens no file. Parsing stops at --help or --version, and the last entry, if there is one, is then
// the stage that was asked about. Free the command's arena whether or not this fails.
bool command_parse(struct command *command, struct diag *diag, const char *const *words);

// Whether one of the stage's own options was given. `name` may be NULL.
bool chain_entry_has_option(const struct chain_entry *entry, const char *name);

// Works out the settings from the global options, the console and IFCSIFT_KERNEL.
bool command_settings(const struct command *command, const struct console *console,
                      struct settings *settings);

#endif
