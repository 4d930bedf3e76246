#include "rules/groups.h"

#include "base/buf.h"

const struct rule_group_kind *const rule_group_kinds[] = {
    &syntax_group, &schema_group,          &where_group, &bsi_group,
    &flow_group,   &functional_part_group, &ids_group,   NULL,
};

rule_group_vec rule_groups_new(const struct rule_group_kind *const *kinds, struct arena *arena) {
    rule_group_vec groups = {0};
    for (size_t i = 0; kinds[i]; i++)
        PUSH(arena, &groups, (struct rule_group){kinds[i], i});
    return groups;
}

void rule_groups_free(rule_group_vec *groups) {
    EACH (struct rule_group, group, *groups)
        if (group->kind->free_options)
            group->kind->free_options(group);
}

// The last group of the first kind that accepts the argument; or NULL.
static struct rule_group *accepting_group(const rule_group_vec *groups, const char *requirement) {
    struct rule_group *found = NULL;
    EACH (struct rule_group, group, *groups) {
        const struct rule_group_kind *kind = group->kind;
        if (found ? kind == found->kind : kind->accepts && kind->accepts(requirement))
            found = group;
    }
    return found;
}

// Inserts a group of the same kind after the one at `index`. NULL if memory has run out.
static struct rule_group *insert_group(rule_group_vec *groups, struct arena *arena, size_t index) {
    if (!PUSH(arena, groups, (struct rule_group){0}))
        return NULL;
    for (size_t i = groups->count - 1; i > index; i--) {
        groups->at[i] = groups->at[i - 1];
        groups->at[i].number = i;
    }
    groups->at[index + 1] = (struct rule_group){groups->at[index].kind, index + 1};
    return &groups->at[index + 1];
}

static bool refuse_requirement(const rule_group_vec *groups, struct arena *arena,
                               const char *requirement) {
    struct buf help = {arena};
    const struct rule_group_kind *previous = NULL;
    EACH (const struct rule_group, group, *groups) {
        if (group->kind->accepts && group->kind != previous)
            buf_format(&help, "%s%s", help.count ? "; " : "", group->kind->accepts_help);
        previous = group->kind;
    }
    return fail(arena->diag, "--require '%s': %s", requirement, buf_string(&help));
}

bool rule_groups_require(rule_group_vec *groups, struct arena *arena, const char *requirement) {
    struct rule_group *group = accepting_group(groups, requirement);
    if (!group)
        return refuse_requirement(groups, arena, requirement);
    if (group->kind->group_per_requirement && group->requirement_count)
        group = insert_group(groups, arena, group->number);
    if (!group)
        return false;
    group->requirement_count++;
    return group->kind->add_requirement(group, arena, requirement);
}
