// Fits a query to a schema, and works out what of a model it has to read.
#ifndef QUERY_PLAN_H
#define QUERY_PLAN_H

#include "query/query.h"
#include "query/selection.h"

// What the facets then point to lies in the arena. Fails on a class that is in no schema.
bool query_plan(struct query *query, const struct schema *schema, struct arena *arena,
                struct plan *plan);

bool is_short_name(span word);

// Whether a class has an attribute of this name, forward or inverse, that can hold records.
bool attribute_leads_on(const struct schema *schema, class_id cls, attr_id attr);

// Whether a step leads to records that many others lead to as well, as `type` does.
bool step_is_shared(const struct step *step);

// Whether the path can be read from any of the subjects with no other record to hand.
bool path_streams(const struct path *path, const struct schema *schema,
                  const struct classes *subjects);

// The words that stand for classes, such as "pipes". NULL past the last.
const char *short_name_at(size_t index);

#endif
