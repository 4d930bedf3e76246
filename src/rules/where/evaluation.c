#include "rules/where/evaluation.h"

enum { LONG_RECORD = 1024 }; // in bytes

// What one worker has found out about long records.
struct remembered {
    struct hash_table answers; // by record and rule: an index in `numbers`
    struct hash_table attrs;   // by record and attribute: an index in `values`
    VEC(uint32_t) numbers;
    VEC(value) values;
};

// The index tells, so the text need not be read.
static bool is_short(const struct model *model, rec r) {
    const struct overlay_record *edit = r == NO_REC ? NULL : overlay_edit(&model->overlay, r);
    return (edit ? edit->text.len
                 : index_offset(&model->index, (size_t)r + 1) - index_offset(&model->index, r)) <
           LONG_RECORD;
}

// NULL for a record that is short enough to read again.
static struct remembered *remembered_for(struct check *check, rec r) {
    if (is_short(check->model, r))
        return NULL;
    if (!check->worker)
        check->worker = NEW(check->arena, struct remembered);
    return check->worker;
}

static uint64_t key_of(rec r, size_t number) {
    return (uint64_t)r << 32 | number;
}

const char *where_mention(struct where_evaluation *evaluation, rec r) {
    if (evaluation->related_count < MAX_WHERE_RELATED)
        evaluation->related[evaluation->related_count++] = r;
    return mention(evaluation->check, r);
}

// NULL if the subject did not pass the fast path, or has no such attribute.
static const struct fast_attribute *fast_attr(const struct where_evaluation *evaluation,
                                              attr_id attr) {
    int position =
        evaluation->fast ? schema_position(evaluation->model->schema, evaluation->cls, attr) : -1;
    return position < 0 ? NULL : &evaluation->fast->attributes[position];
}

value where_attr(const struct where_evaluation *evaluation, attr_id attr) {
    if (evaluation->record)
        return record_attr(evaluation->model, evaluation->record, attr);
    const struct fast_attribute *seen = fast_attr(evaluation, attr);
    return seen ? seen->text : NO_VALUE;
}

rec where_ref(const struct where_evaluation *evaluation, attr_id attr) {
    const struct fast_attribute *seen = fast_attr(evaluation, attr);
    if (seen)
        return seen->text.at[0] == '#' ? seen->last : NO_REC;
    return model_resolve(evaluation->model, where_attr(evaluation, attr));
}

value where_attr_of(const struct where_evaluation *evaluation, rec r, attr_id attr) {
    struct remembered *remembered = remembered_for(evaluation->check, r);
    if (!remembered)
        return model_attr(evaluation->model, r, attr);
    uint32_t index = hash_get(&remembered->attrs, key_of(r, attr));
    if (index != NOT_FOUND)
        return remembered->values.at[index];
    struct arena *arena = evaluation->check->arena;
    value v = model_attr(evaluation->model, r, attr);
    if (PUSH(arena, &remembered->values, v))
        hash_set(&remembered->attrs, arena, key_of(r, attr),
                 (uint32_t)remembered->values.count - 1);
    return v;
}

rec where_ref_of(const struct where_evaluation *evaluation, rec r, attr_id attr) {
    return model_resolve(evaluation->model, where_attr_of(evaluation, r, attr));
}

uint32_t where_ask(const struct where_evaluation *evaluation, where_question *question, rec r) {
    struct remembered *remembered = remembered_for(evaluation->check, r);
    if (!remembered)
        return question(evaluation, r);
    uint64_t key = key_of(r, evaluation->bound->number);
    uint32_t index = hash_get(&remembered->answers, key);
    if (index != NOT_FOUND)
        return remembered->numbers.at[index];
    struct arena *arena = evaluation->check->arena;
    uint32_t answer = question(evaluation, r);
    if (PUSH(arena, &remembered->numbers, answer))
        hash_set(&remembered->answers, arena, key, (uint32_t)remembered->numbers.count - 1);
    return answer;
}

static void add_all(const struct where_evaluation *evaluation, rec_vec *list, value v) {
    EACH_REC (r, evaluation->model, v)
        PUSH(evaluation->check->scratch, list, r);
}

struct u32_slice where_first_step(const struct where_evaluation *evaluation) {
    struct where_path path = evaluation->row->path;
    const struct fast_attribute *seen = fast_attr(evaluation, path.first);
    struct u32_slice near;
    if (evaluation->bound->inverse) {
        near = multimap_get(evaluation->bound->inverse, evaluation->subject);
    } else if (seen && seen->references <= 1) {
        near = (struct u32_slice){&seen->last, seen->references};
    } else {
        rec_vec list = {0};
        add_all(evaluation, &list, where_attr(evaluation, path.first));
        near = (struct u32_slice){list.at, list.count};
    }
    if (path.one)
        near.count = size_min(near.count, 1);
    return near;
}

struct u32_slice where_targets(const struct where_evaluation *evaluation) {
    struct u32_slice near = where_first_step(evaluation);
    attr_id then = evaluation->row->path.then;
    if (!then)
        return near;
    rec_vec far = {0};
    EACH (const rec, r, near)
        add_all(evaluation, &far, where_attr_of(evaluation, *r, then));
    return (struct u32_slice){far.at, far.count};
}

bool where_is_any(const struct where_evaluation *evaluation, rec r, const class_id *classes,
                  size_t count) {
    class_id cls = model_class(evaluation->model, r);
    for (size_t i = 0; i < count && classes[i]; i++)
        if (schema_is_a(evaluation->model->schema, cls, classes[i]))
            return true;
    return false;
}

bool where_is_listed(const struct where_evaluation *evaluation, rec r) {
    const struct where_row *row = evaluation->row;
    return (!row->classes[0] || where_is_any(evaluation, r, row->classes, MAX_WHERE_CLASSES)) &&
           !where_is_any(evaluation, r, row->except, COUNT_OF(row->except));
}

bool is_among_words(span text, const char *words) {
    for (span rest = span_of(words), word; span_split(&rest, ',', &word);)
        if (span_equal_nocase(span_trim(word), text))
            return true;
    return false;
}

bool where_value_is_a(const struct where_evaluation *evaluation, value v, const char *type_name) {
    const struct schema *schema = evaluation->model->schema;
    struct value_word word = value_word(value_kind(v) == VALUE_TYPED ? v : NO_VALUE);
    struct type type = schema_type(schema, schema_find_type(schema, WORD_SPAN(word)));
    while (strcmp(type.name, type_name) != 0 && type.kind == TYPE_DEFINED)
        type = schema_type(schema, type.of);
    return strcmp(type.name, type_name) == 0;
}
