// How many records each keyword has, and how many bytes they take.
//
// A record's bytes run to the start of the next, so they hold its line end and any comment after
// it. That is what the index knows without reading text, and what dropping the record would save.
#ifndef MODEL_CLASS_SIZES_H
#define MODEL_CLASS_SIZES_H

#include "model/model.h"

struct class_size {
    uint64_t count, bytes;
};

struct class_sizes {
    // Indexed by the numbers that model_keyword gives. A keyword past the end has no records.
    VEC(struct class_size) of;
    uint64_t size; // of the file that the model would be written as
};

// Counts the records of a fully loaded model, on all threads. This needs only the index, except for
// edited records.
struct class_sizes class_sizes_count(const struct model *model, struct arena *arena);
// The same for some of its records. `size` is left 0.
struct class_sizes class_sizes_of(const struct model *model, struct arena *arena,
                                  struct bits records);

// Does model_load and counts the records, including those of a stream that a partial load discards.
bool class_sizes_load(struct model *model, const struct classes *only, struct arena *arena,
                      struct class_sizes *sizes);

#endif
