// GlobalIds: 128 bits in 22 characters.
#ifndef IFC_GLOBAL_ID_H
#define IFC_GLOBAL_ID_H

#include "model/model.h"

enum { GLOBAL_ID_SIZE = 22 };

// Whether a text has the length and the alphabet of a GlobalId. Some exporters write ones that pass
// this test but are not well formed, and those can still be searched for.
bool looks_like_global_id(span text);

// NULL for a well-formed GlobalId; else what is wrong, as "must start with 0, 1, 2 or 3".
const char *global_id_problem(span text);

// A record's GlobalId, decoded; or empty. For a class that no schema has, it is a first attribute
// that looks like one.
span record_global_id(const struct model *model, struct arena *arena, const struct record *record);

// Whether a record has a GlobalId, as every IfcRoot does.
bool is_rooted(const struct model *model, rec r);

// Appends a GlobalId that is a hash of the text, so the same text always gives the same one.
void buf_derived_global_id(struct buf *buf, span text);

// Appends the GlobalId for a UUID that is written out in hex, with or without its dashes and
// braces. False for any other text.
bool buf_compressed_uuid(struct buf *buf, span text);

// Maps the number of each wanted GlobalId to the records that have it, in file order.
struct multimap global_id_holders(const struct model *model, struct arena *arena,
                                  const struct names *wanted);

#endif
