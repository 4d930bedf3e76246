// Checks the bounds of inverse attributes, such as that an IfcMaterialLayer is in exactly one layer
// set, with two bytes of memory for each record.
//
// Only the inverse attributes with a bound matter, and no class has more than 16 of those, so each
// gets one bit. A first pass over the referring records sets that bit in the record that they refer
// to. A bit that stays clear breaks a lower bound. A bit that is set twice may break an upper
// bound: only then, which is rare in a valid model, is a full map of that attribute's referrers
// built.
#include "base/threads.h"
#include "model/parallel_filter.h"
#include "model/relations.h"
#include "rules/schema/group.h"

typedef uint16_t inverse_mask; // one bit for each bounded inverse of a class
enum { MAX_BOUNDED = 16, MAX_MENTIONED = 3 };

struct bounded_inverse {
    const struct inverse *inverse;
    const struct multimap *referrers; // NULL unless its bit is in `needs_map`
};

// An attribute whose references count towards inverse attributes of their targets.
struct referring_attribute {
    size_t position;
    inverse_mask *masks; // by the target's keyword: the bits that a reference sets
};

// For the records of one keyword: the bounded inverses that they have, and the attributes with
// which they count towards those of others.
struct keyword_inverses {
    VEC(struct bounded_inverse) bounded;
    inverse_mask has_min, has_max, needs_map;
    VEC(struct referring_attribute) attributes; // in order of position
};

struct inverse_counts {
    const struct model *model;
    struct keyword_inverses *of_keyword;
    inverse_mask *seen; // by record
    struct bits needs_full_check;
};

static int compare_positions(const void *a, const void *b) {
    const struct referring_attribute *x = a, *y = b;
    return (x->position > y->position) - (x->position < y->position);
}

static inverse_mask *masks_of_attribute(struct keyword_inverses *inverses, struct arena *arena,
                                        size_t position, size_t keyword_count) {
    EACH (const struct referring_attribute, attribute, inverses->attributes)
        if (attribute->position == position)
            return attribute->masks;
    inverse_mask *masks = NEW_ARRAY(arena, inverse_mask, keyword_count);
    if (masks && PUSH(arena, &inverses->attributes, (struct referring_attribute){position, masks}))
        SORT(&inverses->attributes, compare_positions);
    return masks;
}

static void add_bounded(struct inverse_counts *counts, struct arena *arena, size_t target,
                        const struct inverse *inverse) {
    const struct schema *schema = counts->model->schema;
    const struct keywords *keywords = &counts->model->source->keywords;
    size_t keyword_count = keywords->names.texts.count;
    struct keyword_inverses *inverses = &counts->of_keyword[target];
    if (inverses->bounded.count == MAX_BOUNDED) {
        fail(arena->diag, "%s has too many inverses to count", class_name(keywords->tags[target]));
        return;
    }
    inverse_mask bit = (inverse_mask)(1U << inverses->bounded.count);
    PUSH(arena, &inverses->bounded, (struct bounded_inverse){inverse});
    inverses->has_min |= inverse->min ? bit : 0;
    inverses->has_max |= inverse->max != UNBOUNDED ? bit : 0;
    inverses->needs_map |= inverse->min > 1 ? bit : 0; // one bit cannot count that far
    for (size_t source = 0; source < keyword_count; source++) {
        class_id cls = keywords->tags[source];
        int position = schema_is_a(schema, cls, inverse->source)
                           ? schema_position(schema, cls, inverse->via)
                           : -1;
        inverse_mask *masks = position < 0 ? NULL
                                           : masks_of_attribute(&counts->of_keyword[source], arena,
                                                                (size_t)position, keyword_count);
        if (masks)
            masks[target] |= bit;
    }
}

static void note_reference(const struct inverse_counts *counts,
                           const struct referring_attribute *attribute, rec target) {
    uint32_t keyword = model_keyword(counts->model, target);
    inverse_mask mask = attribute->masks[keyword];
    if (!mask)
        return;
    struct keyword_inverses *inverses = &counts->of_keyword[keyword];
    inverse_mask again = __atomic_fetch_or(&counts->seen[target], mask, __ATOMIC_RELAXED) & mask;
    if (again & inverses->has_max & ~__atomic_load_n(&inverses->needs_map, __ATOMIC_RELAXED))
        __atomic_fetch_or(&inverses->needs_map, again & inverses->has_max, __ATOMIC_RELAXED);
}

// A callback for parallel_filter, which is used here only to visit records on all threads.
static bool count_references(const void *context, struct arena *scratch,
                             const struct record *record) {
    (void)scratch;
    const struct inverse_counts *counts = context;
    const struct keyword_inverses *inverses =
        &counts->of_keyword[model_keyword(counts->model, record->at)];
    EACH (const struct referring_attribute, attribute, inverses->attributes) {
        value v, unused;
        record_two_items(counts->model, record, (int)attribute->position, &v, -1, &unused);
        EACH_REC (target, counts->model, v)
            note_reference(counts, attribute, target);
    }
    return false;
}

static void build_maps(const struct model *model, struct keyword_inverses *inverses) {
    for (size_t i = 0; i < inverses->bounded.count; i++) {
        const struct inverse *inverse = inverses->bounded.at[i].inverse;
        if (inverses->needs_map >> i & 1)
            inverses->bounded.at[i].referrers =
                relation_spec_map(model, (struct relation_spec){inverse->source, inverse->via});
    }
}

// The inverses whose bounds a record may break.
static unsigned suspect_inverses(const struct inverse_counts *counts, rec r) {
    const struct keyword_inverses *inverses = &counts->of_keyword[model_keyword(counts->model, r)];
    unsigned seen = inverses->has_min | inverses->needs_map ? counts->seen[r] : 0;
    return (inverses->has_min & ~seen) | (inverses->needs_map & seen);
}

static void mark_suspects(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct inverse_counts *counts = context;
    for (size_t r = from; r < to; r++)
        if (suspect_inverses(counts, (rec)r))
            bits_add_atomic(counts->needs_full_check, r);
}

const struct inverse_counts *inverse_counts_build(struct check *check) {
    const struct model *model = check->model;
    struct arena *arena = check->arena;
    const struct keywords *keywords = &model->source->keywords;
    size_t keyword_count = keywords->names.texts.count;
    struct inverse_counts *counts = NEW(arena, struct inverse_counts);
    if (counts)
        *counts = (struct inverse_counts){
            model, NEW_ARRAY(arena, struct keyword_inverses, keyword_count),
            NEW_ARRAY(arena, inverse_mask, model_size(model)), check->needs_full_check};
    if (!counts || !counts->of_keyword || !counts->seen)
        return NULL;
    for (size_t keyword = 0; keyword < keyword_count; keyword++) {
        struct inverses all = schema_inverses(model->schema, keywords->tags[keyword]);
        EACH (const struct inverse, inverse, all)
            if (inverse->min || inverse->max != UNBOUNDED)
                add_bounded(counts, arena, keyword, inverse);
    }
    struct classes sources = {0};
    for (size_t keyword = 0; keyword < keyword_count; keyword++)
        sources.has[keywords->tags[keyword]] |= counts->of_keyword[keyword].attributes.count > 0;
    rec_vec list = model_list_classes(model, arena, &sources);
    parallel_filter(model, &list, count_references, counts);
    RELEASE(arena, &list);
    for (size_t keyword = 0; keyword < keyword_count && !failed(model->diag); keyword++)
        build_maps(model, &counts->of_keyword[keyword]);
    parallel_for(model->threads, model_size(model), 65536, mark_suspects, counts);
    return failed(model->diag) ? NULL : counts;
}

static void report_inverse(struct check *check, class_id cls, const struct inverse *inverse,
                           struct u32_slice referrers) {
    bool too_few = referrers.count < inverse->min;
    const char *bound = inverse->min == inverse->max ? "exactly" : too_few ? "at least" : "at most";
    struct buf ids = {check->scratch};
    for (size_t i = 0; i < size_min(referrers.count, MAX_MENTIONED); i++) {
        buf_text(&ids, i ? ", #" : " (#");
        buf_unsigned(&ids, model_id(check->model, referrers.at[i]));
    }
    if (referrers.count)
        buf_text(&ids, referrers.count > MAX_MENTIONED ? ", ...)" : ")");
    REPORT(check, RULE_INVERSE,
           .problem = phrase(check, "%s has %zu member%s%s", attr_name(inverse->name),
                             referrers.count, plural(referrers.count), buf_string(&ids)),
           .expected = phrase(check, "%s %u %s must name this record in its %s%s", bound,
                              too_few ? inverse->min : inverse->max, class_name(inverse->source),
                              attr_name(inverse->via),
                              referrers.count ? "" : ", or else it must be removed"),
           .cause = CAUSE(check, "%s.%s has too %s members", class_name(cls),
                          attr_name(inverse->name), too_few ? "few" : "many"),
           .related = referrers);
}

void check_inverses(struct check *check, const struct inverse_counts *counts,
                    const struct record *record) {
    const struct keyword_inverses *inverses =
        &counts->of_keyword[model_keyword(check->model, record->at)];
    unsigned suspects = suspect_inverses(counts, record->at);
    // References to a duplicate id mean the first record that has it, so nothing can refer to a
    // later one. The group `syntax` reports those.
    if (suspects && model_find(check->model, record->id) != record->at)
        return;
    for (; suspects; suspects &= suspects - 1) {
        const struct bounded_inverse *bounded = &inverses->bounded.at[__builtin_ctz(suspects)];
        const struct inverse *inverse = bounded->inverse;
        struct u32_slice referrers = {0};
        if (bounded->referrers)
            referrers = multimap_get(bounded->referrers, record->at);
        if (referrers.count < inverse->min ||
            (inverse->max != UNBOUNDED && referrers.count > inverse->max))
            report_inverse(check, record->cls, inverse, referrers);
    }
}
