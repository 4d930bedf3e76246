// What the files behind api/chain.h share.
//
//     chain.c           the order of it all, the loop over the files, and the job's status
//     chain_prepare.c   before any input is opened: prepares the stages, and checks the command
//     chain_model.c     one model: loads as little as is needed, and runs the stages on it
//     chain_output.c    opens the outputs, and writes the model
#ifndef API_CHAIN_INTERNAL_H
#define API_CHAIN_INTERNAL_H

#include "api/chain.h"

struct chain {
    struct command *command;
    struct diag *diag;
    struct settings settings;
    size_t prepared; // how many stages have had `prepare` called, and so need `finish`
    struct invocation *last;
    bool reads_files;         // false if the chain is applied to an open model
    bool in_place;            // -i was given, and there is a model to write
    bool any_blocked;         // some model was stopped before the last stage
    bool any_reached;         // some model got to the last stage
    struct output *model_out; // opened first, so that a bad path fails before the work is done
};

static inline bool is_dash(const char *path) {
    return path && strcmp(path, "-") == 0;
}

// The functions that return bool are false on failure.

// Works out the settings, parses each stage's selection, and calls its `prepare`.
bool chain_prepare(struct chain *chain, const struct console *console);
// Checks that the files, -i and -o suit the stages.
bool chain_check_files(struct chain *chain);
// Checks that the stages can be applied to an open model.
bool chain_check_apply(const struct chain *chain);

// Opens where the last stage's report or model goes, and checks that no --log goes there too.
bool chain_open_outputs(struct chain *chain);
// Checks that an input can be read without an output overwriting it.
bool chain_check_input(const struct chain *chain, const char *path);
// Writes the model that was read from `path`: to -o, to standard output, or in place.
void chain_write_model(struct chain *chain, const struct model *model, const char *path);

// Opens one file, runs the stages on it, and writes the model if there is one to write.
enum status chain_run_file(struct chain *chain, const char *path);
// The same for the newer of two files, with the older as the last stage's `old_model`.
enum status chain_compare_files(struct chain *chain, const char *old_path, const char *new_path);
// Runs the stages on a model that is already loaded. `started` tells whether any stage was run.
enum status chain_run_loaded(struct chain *chain, struct model *model, bool *started);

#endif
