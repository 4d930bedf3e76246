// One WHERE rule being evaluated on one record, and what its predicate reads the model with.
//
// Any number of records may refer to one that is very long, such as a mesh. So a predicate never
// reads all of another record for each of them. It uses where_attr_of and where_ask, which remember
// their answers for long records.
#ifndef RULES_WHERE_EVALUATION_H
#define RULES_WHERE_EVALUATION_H

#include "rules/where/group.h"

struct where_evaluation {
    struct check *check;
    const struct model *model;
    rec subject;
    class_id cls;
    // The subject, in one of two forms. The other is NULL.
    const struct record *record;
    const struct fast_record *fast;
    const struct bound_rule *bound;
    const struct where_row *row;

    // For the finding.
    struct buf problem;
    const char *expected; // for a family; any other rule gives its row's `about`
    const char *remedy;   // or NULL, for the row's
    rec related[MAX_WHERE_RELATED];
    size_t related_count;
};

// Says what is wrong, as printf does, and is false.
#define BROKEN(evaluation, ...) (buf_format(&(evaluation)->problem, __VA_ARGS__), false)
// As `mention`, and makes the record one of the finding's related records.
const char *where_mention(struct where_evaluation *evaluation, rec r);

// An attribute of the subject, and the record that it refers to.
value where_attr(const struct where_evaluation *evaluation, attr_id attr);
rec where_ref(const struct where_evaluation *evaluation, attr_id attr);
// The same for any record.
value where_attr_of(const struct where_evaluation *evaluation, rec r, attr_id attr);
rec where_ref_of(const struct where_evaluation *evaluation, rec r, attr_id attr);

// The subject's value, and the name, of one of the row's `attrs`.
static inline value nth_attr(const struct where_evaluation *evaluation, size_t n) {
    return where_attr(evaluation, evaluation->row->attrs[n]);
}

static inline const char *nth_name(const struct where_evaluation *evaluation, size_t n) {
    return attr_name(evaluation->row->attrs[n]);
}

// Asks something about a record that takes reading all of it. A rule may have only one question,
// whose answer must not depend on the subject.
typedef uint32_t where_question(const struct where_evaluation *evaluation, rec r);
uint32_t where_ask(const struct where_evaluation *evaluation, where_question *question, rec r);

// Where the first step of the row's path leads, and where all of it does.
struct u32_slice where_first_step(const struct where_evaluation *evaluation);
struct u32_slice where_targets(const struct where_evaluation *evaluation);

static inline bool where_is_a(const struct where_evaluation *evaluation, rec r, class_id cls) {
    return model_is_a(evaluation->model, r, cls);
}

// Whether there is such a record, and the schema has its class.
static inline bool where_is_known(const struct where_evaluation *evaluation, rec r) {
    return schema_has(evaluation->model->schema, model_class(evaluation->model, r));
}

// Whether a record is known not to be of a class.
static inline bool where_is_not(const struct where_evaluation *evaluation, rec r, class_id cls) {
    return !where_is_a(evaluation, r, cls) && where_is_known(evaluation, r);
}

// Whether a record is of one of these classes. The list ends early at a NO_CLASS.
bool where_is_any(const struct where_evaluation *evaluation, rec r, const class_id *classes,
                  size_t count);
// Whether a record is of a class that the row lists.
bool where_is_listed(const struct where_evaluation *evaluation, rec r);

// Whether a typed value is of a type, or of one that stands for it: IFCPOSITIVELENGTHMEASURE(1.) is
// an IfcLengthMeasure.
bool where_value_is_a(const struct where_evaluation *evaluation, value v, const char *type_name);

// Whether a text is among words such as "left, right". Letter case does not count.
bool is_among_words(span text, const char *words);

// likeness.c: two records are equal if their classes and all their values are, at any depth.
enum likeness { DIFFERENT, UNKNOWN_LIKENESS, EQUAL };
enum likeness likeness_of(const struct where_evaluation *evaluation, rec a, rec b);

// dimension.c: 2 for a record that lies in a plane, and 3 for one in space, as the schema derives
// its Dim. A malformed point can give 1 or 4. It is 0 if it is unknown.
unsigned dimension_of(const struct where_evaluation *evaluation, rec r);

#endif
