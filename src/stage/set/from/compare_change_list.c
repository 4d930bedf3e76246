// Compares the rows of a change list with the model. A row is applied if the model has its old
// value, and skipped if the model has its new one. Anything else is an error.
#include "stage/set/from/compare.h"

#include <inttypes.h>

#include "format/locale_number.h"
#include "ifc/classify.h"
#include "model/relations.h"

// The column that stands for the row's path, which is added if it is new. NULL on failure.
static struct import_column *column_of_path(struct import_comparison *comparison,
                                            const struct csv_row *row) {
    struct csv_import *imported = comparison->imported;
    struct edit_run *run = comparison->run;
    span text = cell_trim(csv_cell_at(&imported->csv, row, imported->path_at));
    uint32_t number = names_add(&comparison->paths, run->arena, text);
    if (number == comparison->columns.count)
        PUSH(run->arena, &comparison->columns,
             (struct import_column){heading_parse(imported, run, text)});
    if (number >= comparison->columns.count)
        return NULL;
    if (comparison->columns.at[number].heading.target != TARGET_NONE)
        return &comparison->columns.at[number];
    text = quote_cell(&comparison->scratch, text);
    fail(run->model->diag,
         "%s:%" PRIu64 ": the path %.*s is not an attribute, Set.Property, or class",
         imported->name, row->line, SPAN_ARG(text));
    return NULL;
}

// A row that names an occurrence may give the old value as its type has it: the type's
// PredefinedType, or the effective class. For any other path this returns `own`.
static struct current_cell read_through_type(struct import_comparison *comparison,
                                             const struct column_heading *heading, rec r,
                                             struct current_cell own) {
    const struct model *model = comparison->run->model;
    if (heading->target == TARGET_CLASS)
        return current_cell_of_text(comparison, span_of(class_name(effective_class(model, r))),
                                    true);
    rec type = first_related(model, REL_TYPE, r);
    bool is_item =
        heading->target == TARGET_ATTRIBUTE && heading->path->at[0].attr == A_PredefinedType;
    return is_item && type != NO_REC ? current_cell_read(comparison, heading, type) : own;
}

// In the column `old`, an empty cell does not match everything. It is the empty or blank label of a
// gap.
static bool matches_old(struct current_cell current, span old) {
    return cell_trim(old).len ? compare_cell(current, old) != CELL_EDITED
                              : !cell_trim(current.text).len;
}

void compare_change_list_row(struct import_comparison *comparison, const struct csv_row *row,
                             rec r) {
    const struct csv_import *imported = comparison->imported;
    const struct model *model = comparison->run->model;
    span old = csv_cell_at(&imported->csv, row, imported->old_at);
    span new_value = csv_cell_at(&imported->csv, row, imported->new_at);
    struct import_column *column =
        cell_trim(new_value).len ? column_of_path(comparison, row) : NULL;
    if (!column)
        return;
    const struct column_heading *heading = &column->heading;
    struct current_cell own = current_cell_read(comparison, heading, r);
    struct current_cell typed = read_through_type(comparison, heading, r, own);
    enum cell_change damage = compare_cell(own, new_value);
    bool own_matches = matches_old(own, old), type_matches = matches_old(typed, old);
    if (damage == CELL_SAME && (own_matches || !type_matches || cell_is_null(new_value)))
        return;
    if (damage == CELL_DAMAGED && !imported->exact &&
        (!own_matches || span_equal(old, new_value))) {
        ignore_cell(comparison, &column->damaged, heading, row, own.text, new_value);
    } else if (own_matches || type_matches || damage == CELL_DAMAGED) {
        // `fix` replaces an occurrence's own USERDEFINED, and leaves its type alone. Such a row is
        // recognised by the type having rows of its own, or by the new value NOTDEFINED.
        bool own_value_only = bits_has(comparison->has_row, first_related(model, REL_TYPE, r)) ||
                              (!type_matches && span_is(new_value, "NOTDEFINED"));
        request_cell(comparison, heading, row, new_value,
                     own_matches && own.is_set && own_value_only);
    } else if (compare_cell(typed, new_value) != CELL_SAME || cell_is_null(new_value)) {
        struct arena *scratch = &comparison->scratch;
        span name = describe_record(model, scratch, r);
        span now = own.is_set ? quote_cell(scratch, own.text) : SPAN("NULL");
        old = quote_cell(scratch, old);
        new_value = quote_cell(scratch, new_value);
        fail(model->diag,
             "%s:%" PRIu64 ": %.*s: %.*s is %.*s, which is neither the row's old %.*s nor its new "
             "%.*s; was the list made from this model?",
             imported->name, row->line, SPAN_ARG(name), SPAN_ARG(heading->text), SPAN_ARG(now),
             SPAN_ARG(old), SPAN_ARG(new_value));
    }
}
