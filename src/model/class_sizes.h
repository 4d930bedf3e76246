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
    VEC(struct class_size)
    of;            // by the numbers of model_keyword; a keyword past its end has no records
    uint64_t size; // of the file that the model would be written as
};

// Of a model that was loaded whole, on all threads. Only edited records are read.
struct class_sizes class_sizes_count(const struct model *model, struct arena *arena);
// The same for some of its records, without a size.
struct class_sizes class_sizes_of(const struct model *model, struct arena *arena,
                                  struct bits records);

// As model_load, and takes the ledger, which covers the part of a stream that is not kept.
bool class_sizes_load(struct model *model, const struct classes *only, struct arena *arena,
                      struct class_sizes *sizes);

#endif
