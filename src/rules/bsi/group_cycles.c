// Finds the IfcGroups that are on a cycle of membership, by Tarjan's strongly connected components.
//
// A depth-first search numbers the groups as it meets them. A group's `low` is the lowest number
// that can be reached from it among the groups that are still pending. A group that reaches no
// lower number than its own closes a component, which is itself and all that have become pending
// since. A group is on a cycle if one of its members is in the same component.
#include "rules/bsi/group.h"

struct group_visit {
    rec group;
    uint32_t low;
    uint32_t next;      // how many of its members have been followed
    uint32_t parent;    // the visit that led here, or NOT_FOUND
    uint32_t component; // NOT_FOUND while it is pending
};

struct cycle_search {
    const struct multimap *members;
    struct arena *arena;
    struct hash_table numbers; // from groups to indexes in `visits`
    VEC(struct group_visit) visits;
    VEC(uint32_t) pending;
};

// The number of the new visit; NOT_FOUND if memory has run out.
static uint32_t enter(struct cycle_search *search, rec group, uint32_t parent) {
    uint32_t number = (uint32_t)search->visits.count;
    bool room = PUSH(search->arena, &search->visits,
                     (struct group_visit){group, number, 0, parent, NOT_FOUND}) &&
                PUSH(search->arena, &search->pending, number) &&
                hash_set(&search->numbers, search->arena, group, number);
    return room ? number : NOT_FOUND;
}

static uint32_t leave(struct cycle_search *search, uint32_t number) {
    struct group_visit *visits = search->visits.at, *visit = &visits[number];
    if (visit->low == number)
        while (visit->component == NOT_FOUND)
            visits[search->pending.at[--search->pending.count]].component = number;
    else if (visit->low < visits[visit->parent].low)
        visits[visit->parent].low = visit->low;
    return visit->parent;
}

// One step of the search. Returns the visit to go on with.
static uint32_t step(struct cycle_search *search, uint32_t number) {
    struct group_visit *visit = &search->visits.at[number];
    struct u32_slice members = multimap_get(search->members, visit->group);
    if (visit->next >= members.count)
        return leave(search, number);
    rec member = members.at[visit->next++];
    if (!bits_has(search->members->keys, member)) // it has no members, so it is on no cycle
        return number;
    uint32_t known = hash_get(&search->numbers, member);
    if (known == NOT_FOUND)
        return enter(search, member, number);
    if (known < visit->low && search->visits.at[known].component == NOT_FOUND)
        visit->low = known;
    return number;
}

static rec member_on_cycle(const struct cycle_search *search, const struct group_visit *visit) {
    struct u32_slice members = multimap_get(search->members, visit->group);
    EACH (const rec, member, members) {
        if (!bits_has(search->members->keys, *member))
            continue;
        if (search->visits.at[hash_get(&search->numbers, *member)].component == visit->component)
            return *member;
    }
    return NO_REC;
}

struct hash_table group_cycles(const struct model *model, struct arena *arena,
                               struct arena *scratch) {
    struct cycle_search search = {relation_map(model, REL_MEMBERS), scratch};
    EACH_BIT (group, search.members->keys) {
        if (hash_get(&search.numbers, group) != NOT_FOUND)
            continue;
        for (uint32_t at = enter(&search, (rec)group, NOT_FOUND); at != NOT_FOUND;)
            at = step(&search, at);
        if (failed(scratch->diag))
            return (struct hash_table){0};
    }
    struct hash_table cycles = {0};
    EACH (const struct group_visit, visit, search.visits) {
        rec member = member_on_cycle(&search, visit);
        if (member != NO_REC)
            hash_set(&cycles, arena, visit->group, member);
    }
    return cycles;
}
