// Inverse cardinality, in two bytes a record.
//
// Only the inverse attributes with a bound matter, and no class has more than 16 of those. A first
// pass over the records that can refer to such a class sets one bit in the target for each. A bit
// that was set already only marks that attribute as crowded; then, and so hardly ever in a sound
// model, a map is built that tells who refers to whom.
#include "base/threads.h"
#include "model/parallel_filter.h"
#include "model/relations.h"
#include "rules/schema/group.h"

typedef uint16_t marks; // one bit for each bounded inverse of a class
enum { MAX_BOUNDED = 16, MOST_MENTIONED = 3 };

struct bounded {
    const struct inverse *inverse;
    const struct multimap *referrers; // if crowded
};

// An attribute that counts towards the inverses of the records that it names.
struct raw_input {
    size_t position;
    marks *gives; // by the target's keyword
};

// What is known of the records of one keyword.
struct kind {
    VEC(struct bounded) bounded;
    marks needed, limited, crowded;
    VEC(struct raw_input) feeds; // in order of position
};

struct census {
    const struct model *model;
    struct kind *kinds;
    marks *seen; // by record
    struct bits doubted;
};

static int compare_feeds(const void *a, const void *b) {
    const struct raw_input *x = a, *y = b;
    return (x->position > y->position) - (x->position < y->position);
}

static marks *raw_input_at(struct kind *kind, struct arena *arena, size_t position,
                           size_t kind_count) {
    EACH (const struct raw_input, feed, kind->feeds)
        if (feed->position == position)
            return feed->gives;
    marks *gives = NEW_ARRAY(arena, marks, kind_count);
    if (gives && PUSH(arena, &kind->feeds, (struct raw_input){position, gives}))
        SORT(&kind->feeds, compare_feeds);
    return gives;
}

static void add_bounded(struct census *census, struct arena *arena, size_t target,
                        const struct inverse *inverse) {
    const struct schema *schema = census->model->schema;
    const struct keywords *keywords = &census->model->source->keywords;
    size_t kind_count = keywords->names.texts.count;
    struct kind *kind = &census->kinds[target];
    if (kind->bounded.count == MAX_BOUNDED) {
        fail(arena->diag, "%s has too many inverses to count", class_name(keywords->tags[target]));
        return;
    }
    marks bit = (marks)(1U << kind->bounded.count);
    PUSH(arena, &kind->bounded, (struct bounded){inverse});
    kind->needed |= inverse->min ? bit : 0;
    kind->limited |= inverse->max != UNBOUNDED ? bit : 0;
    kind->crowded |= inverse->min > 1 ? bit : 0; // one bit cannot count that far
    for (size_t source = 0; source < kind_count; source++) {
        class_id cls = keywords->tags[source];
        int position = schema_is_a(schema, cls, inverse->source)
                           ? schema_position(schema, cls, inverse->via)
                           : -1;
        marks *gives = position < 0 ? NULL
                                    : raw_input_at(&census->kinds[source], arena, (size_t)position,
                                                   kind_count);
        if (gives)
            gives[target] |= bit;
    }
}

static void mark(const struct census *census, const struct raw_input *feed, rec target) {
    uint32_t keyword = model_keyword(census->model, target);
    marks given = feed->gives[keyword];
    if (!given)
        return;
    struct kind *kind = &census->kinds[keyword];
    marks again = __atomic_fetch_or(&census->seen[target], given, __ATOMIC_RELAXED) & given;
    if (again & kind->limited & ~__atomic_load_n(&kind->crowded, __ATOMIC_RELAXED))
        __atomic_fetch_or(&kind->crowded, again & kind->limited, __ATOMIC_RELAXED);
}

static bool count_references(const void *context, struct arena *scratch,
                             const struct record *record) {
    (void)scratch;
    const struct census *census = context;
    const struct kind *kind = &census->kinds[model_keyword(census->model, record->at)];
    struct items items = value_items(record->args);
    size_t read = 0;
    value v = NO_VALUE;
    EACH (const struct raw_input, feed, kind->feeds) {
        for (; read <= feed->position; read++)
            if (!items_next(&items, &v))
                return false;
        EACH_REC (target, census->model, v)
            mark(census, feed, target);
    }
    return false;
}

static void map_crowded(const struct model *model, struct kind *kind) {
    for (size_t i = 0; i < kind->bounded.count; i++) {
        const struct inverse *inverse = kind->bounded.at[i].inverse;
        if (kind->crowded >> i & 1)
            kind->bounded.at[i].referrers =
                relation_spec_map(model, (struct relation_spec){inverse->source, inverse->via});
    }
}

// The inverses whose bounds a record may break.
static unsigned doubts(const struct census *census, rec r) {
    const struct kind *kind = &census->kinds[model_keyword(census->model, r)];
    unsigned seen = kind->needed | kind->crowded ? census->seen[r] : 0;
    return (kind->needed & ~seen) | (kind->crowded & seen);
}

static void add_doubted(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct census *census = context;
    for (size_t r = from; r < to; r++)
        if (doubts(census, (rec)r))
            bits_claim(census->doubted, r);
}

const struct census *census_take(struct check *check) {
    const struct model *model = check->model;
    struct arena *arena = check->arena;
    const struct keywords *keywords = &model->source->keywords;
    size_t kind_count = keywords->names.texts.count;
    struct census *census = NEW(arena, struct census);
    if (census)
        *census = (struct census){model, NEW_ARRAY(arena, struct kind, kind_count),
                                  NEW_ARRAY(arena, marks, model_size(model)), check->doubted};
    if (!census || !census->kinds || !census->seen)
        return NULL;
    for (size_t keyword = 0; keyword < kind_count; keyword++) {
        struct inverses all = schema_inverses(model->schema, keywords->tags[keyword]);
        EACH (const struct inverse, inverse, all)
            if (inverse->min || inverse->max != UNBOUNDED)
                add_bounded(census, arena, keyword, inverse);
    }
    struct classes sources = {0};
    for (size_t keyword = 0; keyword < kind_count; keyword++)
        sources.has[keywords->tags[keyword]] |= census->kinds[keyword].feeds.count > 0;
    rec_vec list = model_list_classes(model, arena, &sources);
    parallel_filter(model, &list, count_references, census);
    RELEASE(arena, &list);
    for (size_t keyword = 0; keyword < kind_count && !failed(model->diag); keyword++)
        map_crowded(model, &census->kinds[keyword]);
    parallel_for(model->threads, model_size(model), 65536, add_doubted, census);
    return failed(model->diag) ? NULL : census;
}

static void report_inverse(struct check *check, const struct inverse *inverse,
                           struct u32_slice referrers) {
    const char *bound = inverse->min == inverse->max     ? "exactly"
                        : referrers.count < inverse->min ? "at least"
                                                         : "at most";
    struct buf who = {check->scratch};
    for (size_t i = 0; i < size_min(referrers.count, MOST_MENTIONED); i++) {
        buf_text(&who, i ? ", #" : " (#");
        buf_unsigned(&who, model_id(check->model, referrers.at[i]));
    }
    if (referrers.count)
        buf_text(&who, referrers.count > MOST_MENTIONED ? ", ...)" : ")");
    report(check, RULE_INVERSE, "%s has %zu member%s%s; %s %u %s must name this record in its %s%s",
           attr_name(inverse->name), referrers.count, plural(referrers.count), buf_string(&who),
           bound, referrers.count < inverse->min ? inverse->min : inverse->max,
           class_name(inverse->source), attr_name(inverse->via),
           referrers.count ? "" : ", or else it must be removed");
}

void judge_inverses(struct check *check, const struct census *census, const struct record *record) {
    const struct kind *kind = &census->kinds[model_keyword(check->model, record->at)];
    unsigned doubtful = doubts(census, record->at);
    // No reference can mean a record whose id an earlier one has, and `syntax` says so.
    if (doubtful && model_find(check->model, record->id) != record->at)
        return;
    for (; doubtful; doubtful &= doubtful - 1) {
        const struct bounded *bounded = &kind->bounded.at[__builtin_ctz(doubtful)];
        const struct inverse *inverse = bounded->inverse;
        struct u32_slice referrers = {0};
        if (bounded->referrers)
            referrers = multimap_get(bounded->referrers, record->at);
        if (referrers.count < inverse->min ||
            (inverse->max != UNBOUNDED && referrers.count > inverse->max))
            report_inverse(check, inverse, referrers);
    }
}
