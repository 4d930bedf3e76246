// The UNIQUE rules of rooted classes, GlobalIds above all.
//
// A table of every GlobalId would take more memory than the index does. So each value first sets a
// bit chosen by its hash, on all threads, and only the few whose bit was set twice are compared.
#include "ifc/filter.h"
#include "ifc/schema_rules.h"
#include "rules/catalogue.h"
#include "rules/schema.h"

enum { BITS_PER_VALUE = 32 };

struct unique_rule {
    class_id cls;
    attr_id attr;
    const char *name;
    struct multimap others; // from a record to be reported, to one that has its value too
};
typedef VEC(struct unique_rule) unique_vec;

struct clashes {
    unique_vec rules;
    struct bits any; // the keys of all those maps
};

static unique_vec unique_rules(const struct schema *schema, struct arena *arena) {
    unique_vec all = {0};
    for (class_id cls = NO_CLASS + 1; cls < CLASS_COUNT; cls++) {
        if (!schema_is_a(schema, cls, IfcRoot))
            continue;
        struct schema_rules rules = schema_class_rules(schema, cls);
        EACH (const struct schema_rule, rule, rules)
            if (rule->unique[0] && !rule->unique[1])
                PUSH(arena, &all, (struct unique_rule){cls, rule->unique[0], rule->name});
    }
    return all;
}

void list_unique_rules(const struct schema *schema, struct arena *arena, rule_vec *rules) {
    unique_vec all = unique_rules(schema, arena);
    EACH (const struct unique_rule, rule, all) {
        span about = arena_format(arena, "no two records have the same %s", attr_name(rule->attr));
        const char *name = qualified_name(arena, class_name(rule->cls), rule->name);
        PUSH(arena, rules, (struct rule){name, SEVERITY_ERROR, about.at});
    }
}

struct sieve {
    const struct model *model;
    attr_id attr;
    struct bits once, twice;
};

// False for a record that has no string there, which is another rule's finding.
static bool find_bit(const struct sieve *sieve, struct arena *scratch, const struct record *record,
                     size_t *bit) {
    value v = record_attr(sieve->model, record, sieve->attr);
    if (value_kind(v) != VALUE_STRING)
        return false;
    *bit = digest_of(model_decode(sieve->model, scratch, v), 0).low % sieve->once.size;
    return true;
}

static bool set_bit(const void *context, struct arena *scratch, const struct record *record) {
    const struct sieve *sieve = context;
    size_t bit;
    if (!find_bit(sieve, scratch, record, &bit))
        return false;
    if (!bits_claim(sieve->once, bit))
        bits_claim(sieve->twice, bit);
    return true;
}

static bool shares_bit(const void *context, struct arena *scratch, const struct record *record) {
    const struct sieve *sieve = context;
    size_t bit;
    return find_bit(sieve, scratch, record, &bit) && bits_has(sieve->twice, bit);
}

static rec_vec suspects(const struct model *model, struct arena *arena,
                        const struct unique_rule *rule) {
    rec_vec list = model_list(model, arena, rule->cls);
    size_t size = list.count * BITS_PER_VALUE;
    struct sieve sieve = {model, rule->attr, bits_new(arena, size), bits_new(arena, size)};
    if (failed(model->diag))
        return (rec_vec){0};
    model_filter(model, &list, set_bit, &sieve);
    model_filter(model, &list, shares_bit, &sieve);
    return list;
}

// The finding is on each record after the first; and on the first, if -s leaves out a later one.
static struct multimap find_others(struct check *check, const struct unique_rule *rule) {
    const struct model *model = check->model;
    struct arena arena = {model->diag};
    struct names values = {0};
    rec_vec list = suspects(model, &arena, rule), firsts = {0};
    pair_vec pairs = {0};
    EACH (const rec, r, list) {
        uint32_t number = names_add(&values, &arena, model_text(model, &arena, *r, rule->attr));
        if (number == firsts.count)
            PUSH(&arena, &firsts, *r);
        else if (number < firsts.count && check_covers(check, *r))
            PUSH(&arena, &pairs, (struct pair){*r, firsts.at[number]});
        else if (number < firsts.count)
            PUSH(&arena, &pairs, (struct pair){firsts.at[number], *r});
    }
    struct multimap others = {0};
    if (pairs.count)
        others = multimap_build(check->arena, model_size(model), &pairs, 1);
    arena_free(&arena);
    return others;
}

const struct clashes *clashes_find(struct check *check) {
    struct clashes *clashes = NEW(check->arena, struct clashes);
    if (!clashes)
        return NULL;
    clashes->rules = unique_rules(check->model->schema, check->arena);
    clashes->any = bits_new(check->arena, model_size(check->model));
    for (size_t i = 0; i < clashes->rules.count && !failed(check->model->diag); i++) {
        struct unique_rule *rule = &clashes->rules.at[i];
        if (rule_on(check, FIRST_UNIQUE_RULE + i))
            rule->others = find_others(check, rule);
        bits_unite(clashes->any, rule->others.keys);
    }
    return clashes;
}

void judge_clashes(struct check *check, const struct clashes *clashes,
                   const struct record *record) {
    if (!bits_has(clashes->any, record->at))
        return;
    for (size_t i = 0; i < clashes->rules.count; i++) {
        const struct unique_rule *rule = &clashes->rules.at[i];
        struct numbers others = multimap_get(&rule->others, record->at);
        if (others.count)
            report(check, FIRST_UNIQUE_RULE + i,
                   "%s has the same %s; each record must have its own",
                   mention(check, others.at[0]), attr_name(rule->attr));
    }
}
