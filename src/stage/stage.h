// A stage is a `struct stage` in a folder of its own, listed in stages.c. Help and shell
// completions are made from that list, and no other code knows a stage by its name.
//
// A job calls `prepare` before it opens any input; then, for each input, `run`; and `finish` last.
#ifndef STAGE_STAGE_H
#define STAGE_STAGE_H

#include "query/selection.h"

// The exit statuses, as in grep.
enum status { STATUS_OK, STATUS_NO, STATUS_ERROR };

struct option {
    const char *name;    // without its dashes
    char letter;         // or 0
    const char *takes;   // what help calls its value, as "PATH"; NULL for a flag
    const char *help;    // a few words, in lower case
    const char *choices; // the values that it allows, comma-separated; or NULL
    bool list;           // it takes comma-separated values, and repeating it adds more
};

enum { MAX_OPTIONS = 16 }; // of one stage

// What applies to a whole job. A stage learns about terminals and colour only from here.
struct settings {
    struct model_options model;
    const char *output;       // -o, or NULL
    const char *const *files; // the inputs that were named
    size_t file_count;
    bool in_place; // -i was given
    bool many_files;
    bool color;                     // the report should be coloured
    bool terminal;                  // it goes to a terminal
    size_t terminal_width;          // in columns; 0 if it does not go to one
    bool color_messages;            // messages on standard error should be coloured
    bool terminal_messages;         // they go to a terminal
    size_t terminal_width_messages; // its width; or 0
    bool terminal_input;            // standard input is a terminal
};

// One use of a stage in a chain.
struct invocation {
    const struct stage *stage;
    struct diag *diag;
    struct arena arena; // lasts as long as the job
    const struct settings *settings;

    // Indexed as the stage's `options`: NULL if not given, and "" for a flag that was.
    const char *options[MAX_OPTIONS];
    VEC(const char *) assignments;
    const struct selection *selection; // NULL if none was given
    struct bound_selection *bound;     // the selection, bound to the current model
    struct read_plan plan;             // how much of that model the selection reads
    const struct model *old_model;     // for a stage that `compares_two_files`
    bool quiet;
    struct arrow_table **table_result; // if not NULL, `table` puts its table here, and writes none

    void *state;             // the stage's own
    bool writes_model;       // starts as the stage's; `prepare` may change it
    struct output *out;      // where the report goes, if it is last and writes no model
    struct output *side_out; // a second output, such as --log, which it closes in `finish`
    bool blocked;            // set by `run`: the model is not passed to the next stage, or written
    bool satisfied;          // set by `prepare` or `run`: no more files need be read
    // Set by `prepare`: --encoding was needed for a table, and so may not be meant for the model.
    bool table_took_encoding;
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
    bool writes_model;            // it passes a model on; else it writes a report, and comes last
    bool many_files;              // it takes several files even without -i
    bool makes_many_passes;       // so it keeps the model's pages mapped: see io/pages.h
    bool compares_two_files;      // the chain runs on the second, and `old_model` is the first
    bool owns_output;             // it opens settings->output itself
    // It discards most of a model, so it refuses -i, which a grep user may type to ignore letter
    // case. The user must spell out --in-place.
    bool needs_long_in_place;

    // All but `run` may be NULL.

    // Whether, with these options, it prints while the input is still being read. A terminal then
    // shows no progress bar. This is asked before `prepare`.
    bool (*prints_while_reading)(const struct invocation *invocation);
    // Checks the options and sets up `state`. False on failure.
    bool (*prepare)(struct invocation *invocation);
    // Called only if the stage is alone in its chain, before the model is loaded. True if it did
    // the whole job by source_scan and has set `status`; `run` is then not called.
    bool (*stream)(struct invocation *invocation, struct model *model, enum status *status);
    // Called in the same case, if the stage did not stream. If it reads only some classes besides
    // its selection's, it adds them and returns true, and only those are kept of a pipe or a
    // compressed file. Otherwise the whole model is loaded.
    bool (*needs)(struct invocation *invocation, const struct model *model,
                  struct classes *classes);
    // `scratch` is freed afterwards. The status counts as an error if the diag has failed.
    enum status (*run)(struct invocation *invocation, struct model *model, struct arena *scratch);
    // Called once whenever `prepare` was, after any model has been written and before `out` is
    // closed. It writes what is left of the report, commits side files unless the diag has failed,
    // and frees what the arena does not own. It gets the job's status so far, and returns the final
    // one.
    enum status (*finish)(struct invocation *invocation, enum status status);
};

// NULL past the last.
const struct stage *stage_at(size_t index);
const struct stage *stage_find(const char *name);

// The records of a loaded model that the invocation's selection matches; there must be a selection.
// This also gives the selection's warnings. The model may be one that the stage opened itself.
struct bits invocation_select(struct invocation *invocation, const struct model *model,
                              struct arena *arena);

// Sends a summary such as "fix: no gaps". With several files, it starts with the file's name.
void invocation_summarise(struct invocation *invocation, const char *text);

// Fails unless the model is IFC, in a schema that is known.
bool invocation_needs_ifc(struct invocation *invocation, const struct model *model);

// Whether one of the job's inputs is standard input.
bool model_is_piped(const struct settings *settings);

// Whether a path, which may be NULL, is one of the job's inputs.
bool invocation_reads(const struct invocation *invocation, const char *path);

// Opens an output that is not a model. It may not be one of the job's inputs. NULL on failure.
struct output *invocation_open_report(struct invocation *invocation, const char *path);

// Reads an option that takes a count, and leaves `count` alone if it was not given.
bool invocation_count(struct invocation *invocation, size_t option, uint64_t *count);

// Whether a list option, or one with choices, holds this value.
bool option_has(const char *option, const char *choice);

#endif
