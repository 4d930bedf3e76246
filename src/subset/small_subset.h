// Takes many small subsets of one model, for `split`.
//
// subset_compute passes over sets and lists that are as large as the model. That is right for one
// subset, and far too slow for thousands. This gives the same result in time that depends only on
// the subset's own size. It follows the steps in subset/subset.h, but leaves the rare
// subset that orphans more than relationships to subset_compute.
#ifndef SUBSET_SMALL_SUBSET_H
#define SUBSET_SMALL_SUBSET_H

#include "subset/subset.h"

struct small_subset;

// Opens `count` of them, one for each thread. They live in the arena. False on failure.
bool small_subsets_open(const struct subset *subset, struct arena *arena,
                        struct small_subset **opened, size_t count);

// False if the subset is left to subset_compute, or on failure. The result is valid until the next
// call, and as long as `scratch` is.
bool small_subset_compute(struct small_subset *small, rec_vec matches, struct arena *scratch);

// Writes what subset_apply and model_write would, and adds its records to `written`, which threads
// may share.
void small_subset_write(const struct small_subset *small, struct output *output,
                        struct bits written);

#endif
