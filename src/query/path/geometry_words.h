// The words that follow `geometry`, as in `geometry.length` and `geometry.min_x`.
#ifndef QUERY_PATH_GEOMETRY_WORDS_H
#define QUERY_PATH_GEOMETRY_WORDS_H

#include "geometry/box.h"
#include "geometry/segment.h"
#include "query/path/words.h"

// It ends in one with no name.
extern const struct path_word geometry_words[];

// One reader's last results, since a row often has several columns of the same box.
struct geometry_cache {
    rec boxed, sized; // NO_REC at first
    bool has_box;
    struct box box;
    struct segment_size size;
};

// The word `geometry` itself, which passes the record on to one of those.
void read_geometry(struct path_context *context, rec r);

// words.c has these, for the reader of a context.
struct geometry_cache *context_geometry(struct path_context *context);
struct placements *context_placements(struct path_context *context);
// Emits a length in the project's unit, without the noise of rotations in its last digits.
void emit_length(struct path_context *context, rec r, double length);

#endif
