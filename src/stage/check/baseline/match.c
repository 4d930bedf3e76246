#include "stage/check/baseline/match.h"

#include "io/file.h"

// When this many findings wait, they are settled early, so that memory stays bounded.
enum { MAX_WAITING = 50000 };

// The lines that have each key of one kind, as linked lists. Lines are numbered from 1 here, and 0
// ends a list.
struct key_index {
    struct hash_table first;
    uint32_t *next; // NULL until the index is built
};

struct waiting_finding {
    struct finding finding;
    struct key_parts parts;
    struct key_parts other_end; // for a finding on a link: as if it were on the other port
    bool is_on_link, is_shared, is_known;
};

struct baseline_match {
    const struct baseline *baseline;
    struct checked_file *file;
    new_finding_fn *pass_on;
    void *context;
    struct bits unused; // the lines that may still excuse a finding
    struct key_index indexes[KEY_KINDS];
    struct arena waiting_arena;
    VEC(struct waiting_finding) waiting;
};

// Which findings a step tries, and with what.
enum match_by { BY_ITSELF, BY_OTHER_END, IF_SHARED };

// The steps for the findings that waited, from the closest match to the loosest.
static const struct {
    enum key_kind key;
    enum match_by by;
} steps[] = {
    {KEY_ELEMENT_WORDING}, // the GlobalId of a port or a set is new
    {KEY_RECORD_CAUSE},    // a measured value has changed
    {KEY_ELEMENT_CAUSE},
    {KEY_OLD_RECORD},
    // The records come in another order, so a link is reported at its other end, and a record that
    // many elements share is reported with another of them.
    {KEY_ELEMENT_CAUSE, BY_OTHER_END},
    {KEY_OLD_RECORD, BY_OTHER_END},
    {KEY_ANY_WORDING, IF_SHARED},
};

static struct bits files_named(const struct baseline *baseline, struct arena *arena,
                               const char *path) {
    struct bits files = bits_new(arena, baseline->files.texts.count);
    uint32_t exact = names_find(&baseline->files, span_of(path));
    bits_add(files, exact);
    for (size_t i = 0; exact == NOT_FOUND && i < files.size; i++)
        if (strcmp(base_name(baseline->files.texts.at[i].at), base_name(path)) == 0)
            bits_add(files, i);
    if (!bits_count(files))
        bits_fill(files);
    return files;
}

struct baseline_match *baseline_match_open(const struct baseline *baseline,
                                           struct checked_file *file, new_finding_fn *pass_on,
                                           void *context) {
    struct baseline_match *match = NEW(&file->arena, struct baseline_match);
    if (!match)
        return NULL;
    *match = (struct baseline_match){baseline,
                                     file,
                                     pass_on,
                                     context,
                                     bits_new(&file->arena, baseline->findings.count),
                                     .waiting_arena = {file->arena.diag}};
    struct bits files = files_named(baseline, &file->arena, file->model->name);
    for (size_t i = 0; i < baseline->findings.count; i++)
        if (bits_has(files, baseline->findings.at[i].file))
            bits_add(match->unused, i);
    return match;
}

static void build_index(struct baseline_match *match, enum key_kind kind) {
    struct key_index *index = &match->indexes[kind];
    struct arena *arena = &match->file->arena;
    index->next = NEW_ARRAY(arena, uint32_t, match->unused.size);
    for (size_t i = match->unused.size; index->next && i-- > 0;) {
        const struct key_parts *parts = &match->baseline->findings.at[i].parts;
        if (!bits_has(match->unused, i) || parts->is_old != key_is_old(kind))
            continue;
        uint64_t key = key_of(parts, kind);
        uint32_t later = hash_get(&index->first, key);
        index->next[i] = later == NOT_FOUND ? 0 : later;
        hash_set(&index->first, arena, key, (uint32_t)i + 1);
    }
}

// Uses up the first unused line that has this key. False if there is none.
static bool use_line(struct baseline_match *match, const struct key_parts *parts,
                     enum key_kind kind) {
    struct key_index *index = &match->indexes[kind];
    if (!index->next)
        build_index(match, kind);
    uint64_t key = key_of(parts, kind);
    uint32_t line = hash_get(&index->first, key);
    if (line == NOT_FOUND)
        return false;
    while (line && !bits_has(match->unused, line - 1))
        line = index->next[line - 1];
    hash_set(&index->first, &match->file->arena, key, line);
    if (line)
        bits_remove(match->unused, line - 1);
    return line != 0;
}

static void settle_waiting(struct baseline_match *match) {
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        enum match_by by = steps[i].by;
        EACH (struct waiting_finding, one, match->waiting)
            if (!one->is_known &&
                (by == BY_ITSELF || (by == IF_SHARED ? one->is_shared : one->is_on_link)))
                one->is_known = use_line(match, by == BY_OTHER_END ? &one->other_end : &one->parts,
                                         steps[i].key);
    }
    EACH (const struct waiting_finding, one, match->waiting) {
        if (one->is_known)
            match->file->known[one->finding.rule]++;
        else
            match->pass_on(match->context, &one->finding);
    }
    RELEASE(&match->waiting_arena, &match->waiting);
    arena_free(&match->waiting_arena);
}

static struct key_parts parts_of_finding(struct checked_file *file, const struct finding *finding,
                                         bool *is_shared) {
    struct finding_location location = finding_locate(file, finding);
    struct finding_element element = finding_element(file, finding);
    *is_shared = element.shared;
    return key_parts_of(&file->scratch,
                        &(struct key_fields){span_of(finding_rule(file, finding)->rule.name),
                                             location.class_name, location.global_id,
                                             element.global_id, finding->cause, finding->message});
}

static void add_waiting(struct baseline_match *match, struct waiting_finding one) {
    const struct model *model = match->file->model;
    struct finding turned = one.finding;
    one.is_on_link = turned.related.count == 1 && model_is_a(model, turned.subject, IfcPort) &&
                     model_is_a(model, turned.related.at[0], IfcPort);
    if (one.is_on_link) {
        turned.subject = turned.related.at[0];
        one.other_end = parts_of_finding(match->file, &turned, &one.is_shared);
    }
    one.finding = finding_copy(&match->waiting_arena, &one.finding);
    PUSH(&match->waiting_arena, &match->waiting, one);
    if (match->waiting.count == MAX_WAITING)
        settle_waiting(match);
}

void baseline_match_add(struct baseline_match *match, const struct finding *finding) {
    struct waiting_finding one = {*finding};
    one.parts = parts_of_finding(match->file, finding, &one.is_shared);
    if (use_line(match, &one.parts, KEY_RECORD_WORDING) ||
        use_line(match, &one.parts, KEY_OLD_WORDING))
        match->file->known[finding->rule]++;
    else
        add_waiting(match, one);
}

void baseline_match_close(struct baseline_match *match) {
    if (match)
        settle_waiting(match);
}
