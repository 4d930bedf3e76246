// A stage is one file, and one row of the table in stages.c, from which help and completions come.
//
// A job calls `prepare` before it opens any input; then, for each input, `run`; and `finish` last.
#ifndef STAGE_STAGE_H
#define STAGE_STAGE_H

#include "query/selection.h"

// As in grep.
enum status { STATUS_OK, STATUS_NO, STATUS_ERROR };

struct option {
    const char *name;    // without its dashes
    char letter;         // or 0
    const char *takes;   // what help calls its value, as "PATH"; NULL for a flag
    const char *help;    // a few words, in lower case
    const char *choices; // the values that it allows, between commas; or NULL
    bool list;           // it takes several values between commas, and adds up if repeated
};

enum { MAX_OPTIONS = 16 }; // of one stage

// What holds for a whole job.
struct settings {
    struct model_options model;
    const char *output;       // -o, or NULL
    const char *const *files; // the inputs that were named
    size_t file_count;
    bool in_place; // -i was given
    bool many_files;
    bool color;             // the report goes to a place that shows colour
    bool terminal;          // it goes to a terminal
    bool color_messages;    // standard error shows colour
    bool terminal_messages; // it is a terminal
};

// One use of a stage in a chain.
struct invocation {
    const struct stage *stage;
    struct diag *diag;
    struct arena arena; // lasts as long as the job
    const struct settings *settings;

    // By their place in the stage's options: NULL if not given, and "" for a flag that was.
    const char *options[MAX_OPTIONS];
    VEC(const char *) assignments;
    const struct selection *selection; // NULL if none was given
    struct bound_selection *bound;     // the selection, bound to the current model
    struct read_plan plan;             // of that
    bool quiet;

    void *state;             // the stage's own
    bool writes_model;       // starts as the stage's; `prepare` may change it
    struct output *out;      // where the report goes, if it is last and writes no model
    struct output *side_out; // a file that the stage writes besides, and closes in `finish`
    bool blocked;            // set by `run`: the model goes no further
    bool satisfied;          // set by `prepare` or `run`: no more files need be read
};

enum query_place {
    QUERY_OPERAND, // the first operand, unless -f, --ids or the stage's `instead_of_query` is given
    QUERY_OPTION,  // -s, and the whole model without it
};

struct stage {
    const char *name;
    const char *operands;         // for its usage line, as "QUERY PATH=VALUE..."
    const char *summary;          // one line, in lower case
    const char *examples;         // a few command lines, each ending in a newline
    const struct option *options; // ends in one with no name
    enum query_place query;
    const char *instead_of_query; // the name of an option that makes QUERY optional; or NULL
    bool takes_assignments;       // operands that hold `=`
    bool writes_model;
    bool many_files;
    bool owns_output; // it opens settings->output itself

    // All but `run` may be NULL.

    // Checks the options and sets up `state`. False on failure.
    bool (*prepare)(struct invocation *invocation);
    // Asked only of a stage that is alone in its chain, of a model that is not loaded. True if it
    // did the job by source_scan, and has set `status`.
    bool (*stream)(struct invocation *invocation, struct model *model, enum status *status);
    // Asked likewise. If the stage reads only some classes besides its selection's, it adds them
    // and returns true, and a stream is then not spooled.
    bool (*needs)(struct invocation *invocation, const struct model *model,
                  struct classes *classes);
    // `scratch` is freed afterwards. The status counts as an error if the diag has failed.
    enum status (*run)(struct invocation *invocation, struct model *model, struct arena *scratch);
    // Called once whenever `prepare` was, after any model has been written and before `out` is
    // closed. It writes what is left of the report, commits side files unless the diag has failed,
    // and frees what the arena does not own. It returns the job's status, given that so far.
    enum status (*finish)(struct invocation *invocation, enum status status);
};

// NULL past the last.
const struct stage *stage_at(size_t index);
const struct stage *stage_find(const char *name);

// The records that the call selects, with the selection's warnings given. It must have a selection.
struct bits invocation_select(struct invocation *invocation, const struct model *model,
                              struct arena *arena);

// Says what the stage did, after its name; and after the file's, if there are many.
void invocation_summarise(struct invocation *invocation, const char *text);

// Fails unless the model is IFC, in a schema that is known.
bool invocation_needs_ifc(struct invocation *invocation, const struct model *model);

// Whether one of the job's inputs is standard input.
bool model_is_piped(const struct settings *settings);

// Whether a path, which may be NULL, leads to one of the job's inputs.
bool invocation_reads(const struct invocation *invocation, const char *path);

// Opens an output that is not a model. It may not be one of the job's inputs. NULL on failure.
struct output *invocation_open_report(struct invocation *invocation, const char *path);

// Reads an option that takes a count, and leaves `count` alone if it was not given.
bool invocation_count(struct invocation *invocation, size_t option, uint64_t *count);

// Whether a list option, or one with choices, holds this value.
bool option_has(const char *option, const char *choice);

#endif
