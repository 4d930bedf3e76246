// The schema's UNIQUE rules. The main one is that no two records have the same GlobalId.
//
// A hash table of every GlobalId would take more memory than the index does. So each value first
// sets one bit, chosen by its hash, on all threads. Only the few values whose bit was set twice are
// then compared.
#include "base/threads.h"
#include "model/parallel_filter.h"
#include "rules/catalogue.h"
#include "rules/schema/group.h"
#include "schema/schema_rules.h"

enum { BITS_PER_VALUE = 32 };

struct unique_rule {
    class_id cls;
    const struct schema_rule *declared;
    const char *attrs;       // "GlobalId", or "ApplicationFullName and Version"
    struct multimap same_as; // from each record to report, to another with the same value
};
typedef VEC(struct unique_rule) unique_rule_vec;

struct unique_rules {
    unique_rule_vec rules;
};

static const char *attr_names(struct arena *arena, const struct schema_rule *rule) {
    return arena_format(arena, "%s%s%s", attr_name(rule->unique[0]), rule->unique[1] ? " and " : "",
                        attr_name(rule->unique[1]))
        .at;
}

static unique_rule_vec declared_unique_rules(const struct schema *schema, struct arena *arena) {
    unique_rule_vec all = {0};
    EACH_CLASS (cls) {
        struct schema_rules rules = schema_class_rules(schema, cls);
        EACH (const struct schema_rule, rule, rules)
            if (rule->unique[0])
                PUSH(arena, &all, (struct unique_rule){cls, rule, attr_names(arena, rule)});
    }
    return all;
}

void list_unique_rules(const struct rule_group *group, const struct schema *schema,
                       struct arena *arena, rule_vec *rules) {
    (void)group;
    unique_rule_vec all = declared_unique_rules(schema, arena);
    EACH (const struct unique_rule, rule, all) {
        span about = arena_format(arena, "no two records have the same %s", rule->attrs);
        const char *name = qualified_name(arena, class_name(rule->cls), rule->declared->name);
        PUSH(arena, rules, (struct rule){name, SEVERITY_ERROR, about.at});
    }
}

// A string's text, or a reference's target. False for any other value, which another rule reports.
static bool read_key_part(const struct model *model, struct arena *arena, rec r, attr_id attr,
                          span *part) {
    value v = model_attr(model, r, attr);
    if (value_kind(v) == VALUE_STRING) {
        *part = model_decode(model, arena, v);
        return true;
    }
    rec target = model_resolve(model, v);
    *part = arena_format(arena, "%c%u", '\0', target); // the NUL sets it apart from a string
    return target != NO_REC;
}

// Reads what must be unique.
static bool read_key(const struct model *model, struct arena *arena, const struct unique_rule *rule,
                     rec r, span *key) {
    const attr_id *attrs = rule->declared->unique;
    span second;
    if (!read_key_part(model, arena, r, attrs[0], key))
        return false;
    if (!attrs[1])
        return true;
    if (!read_key_part(model, arena, r, attrs[1], &second))
        return false;
    struct buf both = {arena};
    buf_format(&both, "%zu ", key->len);
    buf_add(&both, *key);
    buf_add(&both, second);
    *key = buf_span(&both);
    return true;
}

struct duplicate_filter {
    const struct model *model;
    const struct unique_rule *rule;
    const rec *list;
    uint32_t *bit_numbers; // for each record of the list: its bit, or NOT_FOUND
    struct bits once, twice;
};

static void set_bits(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct duplicate_filter *filter = context;
    struct arena scratch = {filter->model->diag};
    span key;
    for (size_t i = from; i < to; i++) {
        model_prefetch(filter->model, filter->list, i, to);
        bool has_key = read_key(filter->model, &scratch, filter->rule, filter->list[i], &key);
        filter->bit_numbers[i] =
            has_key ? (uint32_t)((digest_of(key, 0).low >> 32) * filter->once.size >> 32)
                    : NOT_FOUND;
        arena_reset(&scratch);
    }
    // The bits are set in a loop of their own, so that the cache misses overlap.
    for (size_t i = from; i < to; i++)
        if (!bits_add_atomic(filter->once, filter->bit_numbers[i]))
            bits_add_atomic(filter->twice, filter->bit_numbers[i]);
    arena_free(&scratch);
}

static rec_vec possible_duplicates(const struct model *model, struct arena *arena,
                                   const struct unique_rule *rule) {
    rec_vec list = model_list(model, arena, rule->cls);
    size_t size = size_min(list.count * BITS_PER_VALUE, NOT_FOUND), kept = 0;
    struct duplicate_filter filter = {model,
                                      rule,
                                      list.at,
                                      NEW_ARRAY(arena, uint32_t, list.count),
                                      bits_new(arena, size),
                                      bits_new(arena, size)};
    if (!filter.bit_numbers || failed(model->diag))
        return (rec_vec){0};
    parallel_for(model->threads, list.count, 4096, set_bits, &filter);
    for (size_t i = 0; i < list.count; i++)
        if (bits_has(filter.twice, filter.bit_numbers[i]))
            list.at[kept++] = list.at[i];
    list.count = kept;
    return list;
}

// Of the records that share a value, all but the first are reported. If -s leaves one of those out,
// the first is reported in its place.
static struct multimap find_duplicates(struct check *check, const struct unique_rule *rule) {
    const struct model *model = check->model;
    struct arena arena = {model->diag};
    struct names values = {0};
    rec_vec list = possible_duplicates(model, &arena, rule), firsts = {0};
    pair_vec pairs = {0};
    EACH (const rec, r, list) {
        span key;
        read_key(model, &arena, rule, *r, &key);
        uint32_t number = names_add(&values, &arena, key);
        if (number == firsts.count)
            PUSH(&arena, &firsts, *r);
        else if (number < firsts.count && check_covers(check, *r))
            PUSH(&arena, &pairs, (struct pair){*r, firsts.at[number]});
        else if (number < firsts.count)
            PUSH(&arena, &pairs, (struct pair){firsts.at[number], *r});
    }
    struct multimap same_as = {0};
    if (pairs.count)
        same_as = multimap_build(check->arena, model_size(model), &pairs, 1);
    arena_free(&arena);
    return same_as;
}

const struct unique_rules *unique_rules_prepare(struct check *check) {
    struct unique_rules *unique = NEW(check->arena, struct unique_rules);
    if (!unique)
        return NULL;
    unique->rules = declared_unique_rules(check->model->schema, check->arena);

    for (size_t i = 0; i < unique->rules.count && !failed(check->model->diag); i++) {
        struct unique_rule *rule = &unique->rules.at[i];
        if (rule_on(check, FIRST_UNIQUE_RULE + i))
            rule->same_as = find_duplicates(check, rule);
        bits_unite(check->needs_full_check, rule->same_as.keys);
    }
    return unique;
}

void check_unique_rules(struct check *check, const struct unique_rules *unique,
                        const struct record *record) {
    for (size_t i = 0; i < unique->rules.count; i++) {
        const struct unique_rule *rule = &unique->rules.at[i];
        struct u32_slice same_as = multimap_get(&rule->same_as, record->at);
        if (same_as.count)
            REPORT(check, FIRST_UNIQUE_RULE + i,
                   .problem = phrase(check, "%s has the same %s", mention(check, same_as.at[0]),
                                     rule->attrs),
                   .expected = "each record must have its own",
                   .remedy = rule->cls == IfcRoot ? "`ifcsift fix --guids`" : NULL,
                   .cause = CAUSE(check, "another record has the same %s", rule->attrs),
                   .related = same_as);
    }
}
