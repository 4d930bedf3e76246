// Writes many small files into one folder. Committing each in turn would wait for the disk twice a
// file. So the job's own thread opens several, any threads write and finish them, and it then
// commits them together. Each still appears complete or not at all.
#ifndef IO_WRITE_OUTPUT_BATCH_H
#define IO_WRITE_OUTPUT_BATCH_H

#include "io/write/output.h"

// As output_open, compressed as the path says. NULL also, with no failure, if the path is a FIFO or
// a device, which must be opened in its turn.
struct output *output_open_batched(struct diag *diag, const char *path);
// Ends the output's bytes, and starts sending them to the disk.
void output_finish(struct output *output);
// As output_commit, but leaves syncing the folder to a later output_commit.
bool output_commit_batched(struct output *output);

#endif
