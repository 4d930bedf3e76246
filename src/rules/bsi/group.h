// What the files of the group `bsi` share. It checks buildingSMART's implementer agreements, under
// the codes that its validation service gives them.
#ifndef RULES_BSI_GROUP_H
#define RULES_BSI_GROUP_H

#include "model/relations.h"
#include "rules/message_text.h"

enum { OJT001, PJS003, GRP001, SPS003, SPS005, SPS007, PSE001, PSE002, QTY001, NO_SET_TABLES };

// group_cycles.c: from each group that is its own member, at any depth, to the member that leads
// back to it.
struct hash_table group_cycles(const struct model *model, struct arena *arena,
                               struct arena *scratch);

// spatial.c: SPS003, SPS005 and SPS007.
struct parent_maps {
    const struct multimap *container, *whole, *nest, *host;
};
struct parent_maps parent_maps_build(const struct model *model);
void check_spatial_parents(struct check *check, const struct parent_maps *parents,
                           const struct record *product);

// pset_contents.c: PSE001, PSE002 and QTY001.
//
// Exporters put one property record in thousands of sets, so the workers share a cache of recent
// results. It saves reading the property again, and never changes a finding.
struct member_cache {
    _Atomic uint64_t slots[1 << 14];
};
// Checks a property set or a quantity set whose name is, or looks like, a standard one. Any other
// record is ignored.
void check_set_by_name(struct check *check, struct member_cache *cache, const struct record *set);

// pset_applicability.c: checks that a standard set is on the objects that it is meant for.
struct standard_set;
void check_set_applicability(struct check *check, size_t rule, rec set,
                             const struct standard_set *standard);

#endif
