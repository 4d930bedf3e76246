// Stores bytes to be read again later, such as a piped model that a stage needs random access to.
//
// They stay in memory up to a budget, and then move to an unlinked file under TMPDIR, or else
// /var/tmp, since /tmp may itself be memory.
#ifndef IO_SPOOL_H
#define IO_SPOOL_H

#include "base/arena.h"

struct spool;

// NULL on failure.
struct spool *spool_open(struct diag *diag, size_t budget);
void spool_raise_budget(struct spool *spool, size_t budget);
bool spool_add(struct spool *spool, span bytes);
uint64_t spool_size(const struct spool *spool);
// Ends the writing, and gives all the bytes, valid until the spool is closed. Empty on failure.
span spool_bytes(struct spool *spool);
// Whether spool_bytes gave a mapped file, and not ordinary memory.
bool spool_is_mapped(const struct spool *spool);
// For one who reads those bytes from front to back, and has come to `at`: lets what lies before it
// leave memory. It is read again if it is touched.
void spool_done_with(struct spool *spool, const char *at);
// Takes NULL.
void spool_close(struct spool *spool);

#endif
