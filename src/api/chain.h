// Runs the stages of a command, each on the model that the one before it left.
#ifndef API_CHAIN_H
#define API_CHAIN_H

#include "api/command.h"

// Opens each of the command's files, runs the chain on it, and writes what comes out.
enum status chain_run(struct command *command, const struct console *console);

// Runs the chain on a model that is already loaded from `path`, and leaves its edits there.
// `poisoned` is set if a stage failed and the model may be half edited, so that it must not be
// used.
enum status chain_apply(struct command *command, const struct console *console, struct model *model,
                        const char *path, bool *poisoned);

// Writes a model and commits the output, unless the file that it is copied from has changed.
bool commit_model(const struct model *model, struct output *output);

// Warns if some of the text read so far was not UTF-8, and returns whether it was so.
bool warn_of_guessed_text(const struct model *model);

#endif
