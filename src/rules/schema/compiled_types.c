#include "rules/schema/compiled_types.h"

#include <math.h>

#include "schema/schema_rules.h"

struct pending_type {
    type_id id;
    struct compiled_type *type;
};

struct type_compiler {
    const struct schema *schema;
    const struct keywords *keywords;
    struct arena *arena;
    struct hash_table queue_index; // by type
    VEC(struct pending_type) queue;
};

// The result is empty at first: it is queued for compile_type, so that nothing recurses.
static const struct compiled_type *compiled_type_of(struct type_compiler *compiler, type_id id) {
    type_id with_rules = schema_type_with_rules(compiler->schema, id);
    id = with_rules ? with_rules : schema_underlying(compiler->schema, id);
    uint32_t fresh = (uint32_t)compiler->queue.count;
    uint32_t index = hash_add(&compiler->queue_index, compiler->arena, id, fresh);
    struct compiled_type *type = index == fresh ? NEW(compiler->arena, struct compiled_type) : NULL;
    if (type)
        PUSH(compiler->arena, &compiler->queue, (struct pending_type){id, type});
    return index < compiler->queue.count ? compiler->queue.at[index].type : NULL;
}

static void add_targets(const struct type_compiler *compiler, bool **targets, class_id cls) {
    size_t count = compiler->keywords->names.texts.count;
    if (!*targets)
        *targets = NEW_ARRAY(compiler->arena, bool, count);
    for (size_t keyword = 0; *targets && keyword < count; keyword++)
        (*targets)[keyword] |=
            schema_is_a(compiler->schema, compiler->keywords->tags[keyword], cls);
}

static void add_typed_choice(struct type_compiler *compiler, struct compiled_type *type,
                             type_id choice) {
    span name = span_of(schema_type(compiler->schema, choice).name);
    char *upper = NEW_ARRAY(compiler->arena, char, name.len);
    for (size_t i = 0; upper && i < name.len; i++)
        upper[i] = ascii_upper(name.at[i]);
    const struct compiled_type *inner = compiled_type_of(compiler, choice);
    if (upper &&
        names_add(&type->names, compiler->arena, (span){upper, name.len}) == type->choices.count)
        PUSH(compiler->arena, &type->choices, inner);
}

static void compile_rules(struct compiled_type *type, const struct value_range *range) {
    if (!range) {
        *type = (struct compiled_type){TYPE_DEFINED};
        return;
    }
    type->range = range;
    type->is_index = type->kind == TYPE_INTEGER && range->low < 1 && isinf(range->high);
}

static void compile_type(struct type_compiler *compiler, struct pending_type pending) {
    const struct schema *schema = compiler->schema;
    struct type declared = schema_type(schema, schema_underlying(schema, pending.id));
    struct compiled_type *type = pending.type;
    bool *targets = NULL;
    *type = (struct compiled_type){declared.kind, declared.min,
                                   declared.max == UNBOUNDED ? SIZE_MAX : declared.max,
                                   declared.unique};
    if (declared.kind >= TYPE_LIST) {
        type->member = compiled_type_of(compiler, declared.of);
        type->of_numbers =
            !declared.unique &&
            schema_type(schema, schema_underlying(schema, declared.of)).kind <= TYPE_NUMBER;
    }
    if (declared.kind == TYPE_ENTITY)
        add_targets(compiler, &targets, declared.cls);
    for (size_t i = 0; declared.kind == TYPE_ENUM && i < declared.count; i++)
        names_add(&type->names, compiler->arena, span_of(schema_item(schema, pending.id, i)));
    for (size_t i = 0; declared.kind == TYPE_SELECT && i < declared.count; i++) {
        type_id choice = schema_choice(schema, pending.id, i);
        if (schema_type(schema, choice).kind == TYPE_ENTITY)
            add_targets(compiler, &targets, schema_type(schema, choice).cls);
        else
            add_typed_choice(compiler, type, choice);
    }
    type->targets = targets;
    if (schema_type_rules(schema, pending.id).count)
        compile_rules(type, value_range_of(schema, pending.id));
}

static struct compiled_class compile_class(struct type_compiler *compiler, size_t keyword) {
    class_id cls = compiler->keywords->tags[keyword];
    if (!schema_has(compiler->schema, cls) || schema_is_abstract(compiler->schema, cls))
        return (struct compiled_class){0};
    struct attributes all = schema_attributes(compiler->schema, cls);
    struct compiled_attribute *attributes =
        NEW_ARRAY(compiler->arena, struct compiled_attribute, all.count);
    for (size_t i = 0; attributes && i < all.count; i++)
        if (!all.at[i].derived)
            attributes[i] = (struct compiled_attribute){compiled_type_of(compiler, all.at[i].type),
                                                        all.at[i].optional};
    return (struct compiled_class){attributes, all.count,
                                   compiler->keywords->names.texts.at[keyword]};
}

const struct compiled_class *compile_classes(const struct model *model, struct arena *arena) {
    struct type_compiler compiler = {model->schema, &model->source->keywords, arena};
    size_t count = compiler.keywords->names.texts.count;
    struct compiled_class *classes = NEW_ARRAY(arena, struct compiled_class, count);
    for (size_t keyword = 0; classes && keyword < count; keyword++)
        classes[keyword] = compile_class(&compiler, keyword);
    for (size_t i = 0; i < compiler.queue.count; i++)
        compile_type(&compiler, compiler.queue.at[i]);
    return failed(arena->diag) ? NULL : classes;
}
