// Puts facets and values into words. What a facet requires is worded once, when the IDS is read.
#ifndef RULES_IDS_WORDING_H
#define RULES_IDS_WORDING_H

#include "rules/ids/document.h"

// Sets `applies_to`, and the `expected`, `cause` and `instructions` of each requirement.
void ids_word_specification(struct ids_specification *specification, struct arena *arena);

// These append, and cut a long text short.
void word_text(struct buf *out, span text);
void word_quoted(struct buf *out, span text);
// With its article: "an IfcPump".
void word_class(struct buf *out, const char *name);
// As 'Steel', true or 0.35 m; several with commas between.
void word_values(struct buf *out, const struct ids_value *values, size_t count);
// The names that a restriction allows: Length, or (Length or Width), or /Pset_.*/.
void word_names(struct buf *out, const struct restriction *names);

#endif
