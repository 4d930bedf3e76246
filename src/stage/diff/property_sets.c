#include "stage/diff/property_sets.h"

#include "stage/diff/copies.h"

// Exporters mostly keep the order of sets, so the first candidate is usually the copy.
enum { MAX_TRIED = 16 };
// If this many sets in a row have no copy, from the first on, the models are spelt differently.
enum { HOPELESS_AFTER = 2 };

// An own set is no copy of an inherited one, since it overrides what that would not.
static bool is_copy(const struct object_pair *pair, struct held_pset before,
                    struct held_pset after) {
    return (before.holder == pair->at[BEFORE]) == (after.holder == pair->at[AFTER]) &&
           record_is_copy(pair->worker, before.set, after.set);
}

// Moves a copy of `after` to the front of the candidates. False if none of them is one.
static bool bring_copy_forward(const struct object_pair *pair, struct held_pset after,
                               struct held_pset *candidates, size_t count) {
    for (size_t i = 0; i < size_min(count, MAX_TRIED); i++) {
        struct held_pset candidate = candidates[i];
        if (is_copy(pair, candidate, after)) {
            memmove(candidates + 1, candidates, i * sizeof *candidates);
            candidates[0] = candidate;
            return true;
        }
    }
    return false;
}

// Its name as a key, with a NUL after it.
static span set_key(const struct side_reader *reader, rec set) {
    struct buf key = {reader->scratch};
    buf_add(&key, model_text(reader->model, reader->scratch, set, A_Name));
    buf_char(&key, '\0');
    return buf_span(&key);
}

static void add_name(struct diff_worker *worker, struct names *names, size_t side, rec set) {
    span key = set_key(&worker->readers[side], set);
    if (key.len && !key_is_ignored(worker->ignored, &worker->matcher, key))
        names_add(names, &worker->scratch, key);
}

// Adds the names of the sets that have no copy. False if it gave up.
static bool find_unmatched(struct object_pair *pair, const held_pset_vec sets[SIDES],
                           struct names *names) {
    struct diff_worker *worker = pair->worker;
    held_pset_vec old = {0};
    if (RESERVE(&worker->scratch, &old, sets[BEFORE].count))
        EACH (const struct held_pset, held, sets[BEFORE])
            old.at[old.count++] = *held;
    size_t matched = 0;
    EACH (const struct held_pset, held, sets[AFTER]) {
        if (matched < old.count &&
            bring_copy_forward(pair, *held, old.at + matched, old.count - matched))
            matched++;
        else if (!matched && held - sets[AFTER].at + 1 == HOPELESS_AFTER)
            return false;
        else
            add_name(worker, names, AFTER, held->set);
    }
    for (size_t i = matched; i < old.count; i++)
        add_name(worker, names, BEFORE, old.at[i].set);
    return true;
}

void list_sets_to_compare(struct object_pair *pair, held_pset_vec sets[SIDES]) {
    const struct side_reader *readers = pair->worker->readers;
    for (size_t i = 0; i < SIDES; i++) {
        sets[i] = (held_pset_vec){0};
        object_psets(readers[i].model, readers[i].scratch, pair->at[i], &sets[i]);
    }
    struct names names = {0};
    if (!readers[AFTER].side->verdicts || !find_unmatched(pair, sets, &names))
        return;
    for (size_t i = 0; i < SIDES; i++) {
        size_t kept = 0;
        for (size_t j = 0; j < sets[i].count && names.texts.count; j++)
            if (names_find(&names, set_key(&readers[i], sets[i].at[j].set)) != NOT_FOUND)
                sets[i].at[kept++] = sets[i].at[j];
        sets[i].count = kept;
    }
}
