// Compares the rows of a change list with the model. A row is applied if the model has its old
// value, and skipped if the model has its new one. Anything else is an error.
#include "stage/set/from/compare.h"

#include <inttypes.h>
#include <math.h>

#include "base/number.h"
#include "format/cell_text.h"
#include "format/locale_number.h"
#include "ifc/classify.h"
#include "model/relations.h"

// The column that stands for a path, which is added if it is new. That may move the others. NULL on
// failure.
static struct import_column *column_of(struct import_comparison *comparison, span text) {
    struct edit_run *run = comparison->run;
    uint32_t number = names_add(&comparison->paths, run->arena, text);
    if (number == comparison->columns.count)
        PUSH(run->arena, &comparison->columns,
             (struct import_column){heading_parse(comparison->imported, run, text)});
    return number < comparison->columns.count ? &comparison->columns.at[number] : NULL;
}

static struct import_column *column_of_path(struct import_comparison *comparison,
                                            const struct sheet_row *row) {
    const struct sheet_import *imported = comparison->imported;
    span text = cell_trim(sheet_cell(&imported->sheet, row, imported->path_at));
    struct import_column *column = column_of(comparison, text);
    if (!column || column->heading.target != TARGET_NONE)
        return column;
    text = quote_cell(&comparison->scratch, text);
    fail_in(comparison->run->model->diag, row->source, row->line,
            "the path %.*s is not " SETTABLE_PATHS, SPAN_ARG(text));
    return NULL;
}

// What the column `source` tells of a row's new value.
struct row_source {
    span value; // as in the assignment Tag=007, or that of a path such as type.Name; else empty
    bool is_template, is_one_path; // the assignment has braces; and is only a {PATH}
};

static struct row_source read_source(struct import_comparison *comparison,
                                     const struct sheet_row *row, rec r) {
    const struct sheet_import *imported = comparison->imported;
    struct row_source source = {NO_SPAN};
    span text = cell_unguarded(sheet_cell(&imported->sheet, row, imported->source_at));
    const char *sign = text.len ? memchr(text.at, '=', text.len) : NULL;
    if (sign) {
        text = span_between(sign + 1, span_end(text));
        const char *brace = memrchr(text.at, '{', text.len);
        source.is_template = brace != NULL;
        source.is_one_path = brace == text.at && span_ends(text, "}") && brace[1] != '}';
        source.value = text;
        text = source.is_one_path ? (span){text.at + 1, text.len - 2} : NO_SPAN;
    }
    bool is_path = text.len && !memchr(text.at, ':', text.len); // and no place, as edited.csv:2
    const struct import_column *column = is_path ? column_of(comparison, text) : NULL;
    if (column)
        source.value = current_cell_read(comparison, &column->heading, r).text;
    return source;
}

// Whether the spreadsheet changed the new value, as far as its source shows. The list may spell a
// number otherwise than the source does, and in another unit.
static bool lost_on_the_way(struct import_comparison *comparison, struct current_cell own,
                            span source, span new_value) {
    if (span_equal(source, new_value))
        return false;
    double number;
    struct unit unit;
    struct locale_number readings[2];
    struct damage_hints hints = own.hints;
    bool has_leading_zero = source.len > 1 && source.at[0] == '0' && ascii_digit(source.at[1]);
    hints.is_truth |= !own.is_set;
    hints.is_number |= !own.is_set && !has_leading_zero && parse_decimal(source, &number);
    if (own.hints.is_number && user_value_number(&(struct user_value){source}, &number, &unit) &&
        unit.measure && own.data.at[0].unit.measure) {
        struct buf converted = {&comparison->scratch};
        buf_decimal(&converted, unit_from_si(own.data.at[0].unit, unit_to_si(unit, number)),
                    CONVERTED_DIGITS);
        source = buf_span(&converted);
    }
    new_value = cell_unguarded(new_value);
    if (!source.len || classify_cell_change(source, new_value, hints) != CELL_DAMAGED)
        return false;
    return !hints.is_number || lost_decimal_mark(source, new_value) ||
           !locale_number_parse(new_value, 0, readings);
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

// A list shows a value as it was typed if a unit or quotes matter, and the model then shows it
// otherwise: "a, b", c as a, b, c; or 2m as 2000.
static bool is_applied_as_typed(struct current_cell own, span new_value) {
    double number;
    struct unit unit;
    if (own.hints.is_number && user_value_number(&(struct user_value){new_value}, &number, &unit))
        return unit.measure &&
               fabs(unit_to_si(own.data.at[0].unit, own.data.at[0].number) -
                    unit_to_si(unit, number)) <= fabs(unit_to_si(unit, number)) * 1e-11;
    size_t at = 0;
    for (size_t i = 0; i < new_value.len; i++)
        if (new_value.at[i] != '"' && (at == own.text.len || own.text.at[at++] != new_value.at[i]))
            return false;
    return at == own.text.len;
}

static void request_row(struct import_comparison *comparison, struct import_column *column,
                        const struct sheet_row *row, struct row_source source, bool bypass_type) {
    const struct sheet_import *imported = comparison->imported;
    struct edit_request *request = request_cell(comparison, column, row, imported->new_at);
    if (!request)
        return;
    request->bypass_type = bypass_type;
    // As in the command that made the list, a template gives text, unless it is one {PATH}.
    request->input.force_text =
        source.is_template && (!source.is_one_path || user_value_measure(&request->input));
}

static void reject_row(struct import_comparison *comparison, const struct sheet_row *row, rec r,
                       const struct column_heading *heading, struct current_cell own) {
    const struct sheet_import *imported = comparison->imported;
    const struct model *model = comparison->run->model;
    struct arena *scratch = &comparison->scratch;
    span name = describe_record(model, scratch, r);
    span now = own.is_set ? quote_cell(scratch, own.text) : SPAN("NULL");
    span old = quote_cell(scratch, sheet_cell(&imported->sheet, row, imported->old_at));
    span new_value = quote_cell(scratch, sheet_cell(&imported->sheet, row, imported->new_at));
    fail_in(model->diag, row->source, row->line,
            "%.*s: %.*s is %.*s, which is neither the row's old %.*s nor its new "
            "%.*s; was the list made from this model?",
            SPAN_ARG(name), SPAN_ARG(heading->text), SPAN_ARG(now), SPAN_ARG(old),
            SPAN_ARG(new_value));
}

// A relation has several spellings, such as a system's name and its GlobalId, so only its planner
// can tell whether the model has the new value already.
static void compare_relation_row(struct import_comparison *comparison, struct import_column *column,
                                 const struct sheet_row *row, struct current_cell own,
                                 span source) {
    const struct sheet_import *imported = comparison->imported;
    span new_value = sheet_cell(&imported->sheet, row, imported->new_at);
    if (cell_is_error(new_value)) {
        ignore_cell(comparison, &column->errors, &column->heading, row, own.text, new_value);
    } else if (!imported->exact && lost_on_the_way(comparison, own, source, new_value)) {
        ignore_cell(comparison, &column->damaged, &column->heading, row, source, new_value);
    } else {
        struct edit_request *request = request_cell(comparison, column, row, imported->new_at);
        if (request)
            request->is_stale =
                !matches_old(own, sheet_cell(&imported->sheet, row, imported->old_at));
    }
}

void compare_change_list_row(struct import_comparison *comparison, const struct sheet_row *row,
                             rec r) {
    const struct sheet_import *imported = comparison->imported;
    const struct model *model = comparison->run->model;
    span old = sheet_cell(&imported->sheet, row, imported->old_at);
    span new_value = sheet_cell(&imported->sheet, row, imported->new_at);
    struct row_source source = read_source(comparison, row, r);
    struct import_column *column =
        cell_trim(new_value).len ? column_of_path(comparison, row) : NULL;
    if (!column)
        return;
    const struct column_heading *heading = &column->heading;
    struct current_cell own = current_cell_read(comparison, heading, r);
    if (is_relation(heading->target)) {
        note_filled_cell(comparison, heading, r);
        compare_relation_row(comparison, column, row, own, source.value);
        return;
    }
    struct current_cell typed = read_through_type(comparison, heading, r, own);
    enum cell_change change = compare_cell(own, new_value);
    bool own_matches = matches_old(own, old), type_matches = matches_old(typed, old);
    note_clues(comparison, column, own, old, compare_cell(own, old));
    note_clues(comparison, column, own, new_value, change);
    // A row that changes nothing may stand for the edit of a second property of that name.
    bool is_for_twin = heading->target == TARGET_PROPERTY && span_equal(old, new_value) &&
                       span_equal(own.text, new_value);
    if (change == CELL_SAME && !is_for_twin &&
        (own_matches || !type_matches || cell_is_null(new_value)))
        return;
    if (change == CELL_ERROR) {
        ignore_cell(comparison, &column->errors, heading, row, own.text, new_value);
    } else if (change == CELL_DAMAGED && !imported->exact &&
               (!own_matches || span_equal(old, new_value))) {
        ignore_cell(comparison, &column->damaged, heading, row, own.text, new_value);
    } else if (!imported->exact && lost_on_the_way(comparison, own, source.value, new_value)) {
        ignore_cell(comparison, &column->damaged, heading, row, source.value, new_value);
    } else if (own_matches || type_matches || change == CELL_DAMAGED) {
        // `fix` replaces an occurrence's own USERDEFINED, and leaves its type alone. Such a row is
        // recognised by the type having rows of its own, or by the new value NOTDEFINED.
        bool own_value_only = bits_has(comparison->has_row, first_related(model, REL_TYPE, r)) ||
                              (!type_matches && span_is(new_value, "NOTDEFINED"));
        request_row(comparison, column, row, source, own_matches && own.is_set && own_value_only);
    } else if ((compare_cell(typed, new_value) != CELL_SAME &&
                !is_applied_as_typed(own, new_value)) ||
               cell_is_null(new_value)) {
        reject_row(comparison, row, r, heading, own);
    }
}
