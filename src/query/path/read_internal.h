// What the files behind query/path/read.h share.
#ifndef QUERY_PATH_READ_INTERNAL_H
#define QUERY_PATH_READ_INTERNAL_H

#include "ifc/spatial_tree.h"
#include "ifc/units.h"
#include "query/path/read.h"

// The caches have a fixed size, and a new entry replaces the one in its slot.
enum { CACHE_BITS = 10, CACHE_SIZE = 1 << CACHE_BITS };

// For what a step or a facet gave for a record.
static inline size_t cache_slot(const void *step_or_facet, rec r) {
    return (size_t)(((uint64_t)(uintptr_t)step_or_facet * 31 + r) * 0x9E3779B97F4A7C15 >>
                    (64 - CACHE_BITS));
}

// What one set holds for `Set.Property`. `step` is the property's.
struct cached_member {
    const struct path_step *step;
    rec set, member;
};

// What the tail of a path, from `step` on, gave for a shared record: the `Name` of `type.Name`.
struct cached_tail {
    const struct path_step *step;
    rec r;
    bool empty, holds_text;
    struct datum datum;
    char text[64]; // the datum's, if it `holds_text`
};

// The type of a value, and what that measures.
struct datum_type {
    type_id id;
    measure_id measure;
};

// The type of values that start with a keyword such as `IFCLABEL`, exactly as it is written.
enum { KEYWORD_SLOTS = 64 };
struct cached_type {
    char keyword[55];
    uint8_t len;
    struct datum_type type;
};

struct path_reader {
    const struct model *model;
    struct arena arena;
    struct matcher matcher;
    struct ancestry ancestry;
    struct word_caches *word_caches;
    struct hash_table inverses; // indexes into inverse_maps
    VEC(const struct multimap *) inverse_maps;
    struct names type_names; // numbered as `types`
    VEC(struct datum_type) types;
    struct cached_type keywords[KEYWORD_SLOTS];
    bool has_units;
    struct units units;
    struct cached_member members[CACHE_SIZE];
    struct cached_tail tails[CACHE_SIZE];
};

// The state of reading one step of a path.
struct path_context {
    struct path_reader *reader;
    const struct model *model;
    struct arena *scratch;
    const struct record *streamed;       // the record being read, if it is streamed; else NULL
    const struct path_step *step, *next; // `next` is NULL at the end of the path
    datum_vec out;
    rec start;          // the record that the path is read from
    datum_vec *repeats; // see path_read_repeats; NULL if they are not wanted
};

// The record `r`, or the streamed one.
struct record context_record(const struct path_context *context, rec r);

// By a name such as IfcLengthMeasure, in any letter case.
struct datum_type path_reader_type(struct path_reader *reader, span name);

// The emit functions append to `out`, and leave nulls out. `holder` is the record that the value
// was found in.
void emit_record(struct path_context *context, rec r);
void emit_text(struct path_context *context, rec holder, span text);
void emit_number(struct path_context *context, rec holder, double number, struct unit unit);
// One value, or each item of a list. `declared` is the type of those that do not state their own.
// Numbers are in `own_unit`, or in the project's unit if that is NO_REC.
void emit_value(struct path_context *context, rec holder, value v, struct datum_type declared,
                rec own_unit);
// A forward or inverse attribute. False if the record's class has none of that name.
bool emit_attribute(struct path_context *context, rec r, attr_id attr);

// The sets of `r` that the current step names.
void emit_sets(struct path_context *context, rec r);
// The properties that the current step names, in the sets of `r` that the previous step names.
void emit_properties(struct path_context *context, rec r);
// The members of a complex property that the current step names. False if it emitted nothing.
bool emit_members(struct path_context *context, rec r);

#endif
