// Excludes the records that would be invalid in the subset: those with a mandatory reference to an
// excluded record, and groups that have lost all their members where the schema forbids that.
#include "subset/internal.h"

#include "edit/prune_refs.h"
#include "model/referrers.h"
#include "model/relations.h"

// It can only have been kept for the sake of a subgroup.
bool subset_group_is_invalid(const struct subset *subset, rec group) {
    if (!bits_has(subset->graph.subgroups.keys, group) || !bits_has(subset->closure.kept, group) ||
        bits_has(subset->roots, group))
        return false;
    bool has_member = false;
    struct u32_slice members = related(subset->model, REL_MEMBERS, group);
    EACH (const rec, member, members)
        has_member |= bits_has(subset->closure.kept, *member);
    return members.count && !has_member;
}

// Whether an orphaned relationship has merely lost a side, as is usual. In IFC2X3 it may instead
// have lost its owner history, and then its sides lose each other.
static bool lost_only_a_side(const struct subset *subset, rec r) {
    const struct model *model = subset->model;
    return model_is_a(model, r, IfcRelationship) && !bits_has(subset->closure.matched, r) &&
           !bits_has(subset->excluded, model_ref(model, r, A_OwnerHistory));
}

bool subset_can_leave_out(const struct subset *subset, rec orphaned) {
    return lost_only_a_side(subset, orphaned) &&
           !bits_has(subset->closure.referenced_relationships, orphaned);
}

bool subset_exclude_invalid(struct subset *subset, struct subset_result *result) {
    const struct closure *closure = &subset->closure;
    bool stable = true;
    // An orphaned relationship can simply be left out, with no further round, unless a kept record
    // refers to it.
    EACH_BIT (r, closure->orphaned) {
        bits_remove(closure->kept, r);
        if (!lost_only_a_side(subset, (rec)r))
            bits_add(subset->orphaned, r);
        if (!model_is_a(subset->model, (rec)r, IfcRelationship) ||
            bits_has(closure->referenced_relationships, r)) {
            bits_add(subset->excluded, r);
            stable = false;
        }
    }
    for (size_t i = 0; subset->groups_need_members && i < subset->groups.count; i++) {
        rec group = subset->groups.at[i];
        if (subset_group_is_invalid(subset, group)) {
            subset_allow_exclusions(subset);
            bits_add(subset->excluded, group);
            result->empty_groups++;
            stable = false;
        }
    }
    return stable;
}

// Each referrer is checked only once, or else a long list would be read again for each of its
// members. The next round catches whatever that misses.
void subset_exclude_referrers(struct subset *subset) {
    const struct model *model = subset->model;
    const struct closure *closure = &subset->closure;
    struct arena scratch = {model->diag};
    struct bits unchecked = bits_copy(&scratch, closure->kept);
    rec_vec orphaned = {0};
    copy_into(subset->scratch_set, closure->kept);
    bits_unite(subset->scratch_set, closure->orphaned);
    struct multimap referrers = referrers_of(model, &scratch, subset->scratch_set);
    EACH_BIT (r, closure->orphaned)
        if (bits_has(subset->excluded, r))
            PUSH(&scratch, &orphaned, (rec)r);
    for (size_t next = 0; next < orphaned.count; next++) {
        struct u32_slice users = multimap_get(&referrers, orphaned.at[next]);
        EACH (const rec, user, users) {
            if (!bits_has(unchecked, *user) || model_is_a(model, *user, IfcRelationship))
                continue;
            bits_remove(unchecked, *user);
            struct record record = model_record(model, *user);
            if (!prune_refs(model, &record, (struct removed_refs){subset->excluded, false, -1},
                            NULL)) {
                bits_add(subset->excluded, *user);
                bits_add(subset->orphaned, *user);
                PUSH(&scratch, &orphaned, *user);
            }
        }
    }
    arena_free(&scratch);
}

rec subset_missing_need(const struct subset *subset, rec orphaned) {
    const struct model *model = subset->model;
    struct record record = model_record(model, orphaned);
    struct attributes attributes = schema_attributes(model->schema, record.cls);
    size_t position = 0;
    EACH_ITEM (v, record.args) {
        bool optional = position < attributes.count && attributes.at[position].optional;
        position++;
        EACH_REC (r, model, optional ? NO_VALUE : v)
            if (bits_has(subset->excluded, r))
                return r;
    }
    return NO_REC;
}
