// Groups within groups: the circuits of a system, or the zones of a larger zone.
#ifndef IFC_GROUPS_H
#define IFC_GROUPS_H

#include "model/model.h"

// Appends the groups that a group is directly within. Exporters say so by assignment, by
// aggregation or by nesting.
void groups_above(const struct model *model, struct arena *arena, rec group, rec_vec *above);

// The given groups and all that are within them, at any depth, as the keys of a table in `arena`.
struct hash_table groups_within(const struct model *model, struct arena *arena,
                                struct arena *scratch, rec_vec outer);

// Whether every group must have a member, as it must before IFC4.
bool groups_need_members(const struct schema *schema);

// Adds the classes that must be loaded for these functions.
void groups_needs(struct classes *classes, const struct schema *schema);

#endif
