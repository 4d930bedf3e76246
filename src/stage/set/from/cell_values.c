#include "stage/set/from/cell_values.h"

#include <inttypes.h>
#include <math.h>

#include "base/number.h"
#include "edit/infer_type.h"
#include "format/cell_text.h"
#include "format/locale_number.h"
#include "schema/standard_sets.h"

// The cells that came back as they were exported say nothing of the spreadsheet's locale, since it
// may have kept them as text. So those that differ from the model have the last word.
static char choose_decimal(const struct import_comparison *comparison) {
    const struct sheet_import *imported = comparison->imported;
    const struct decimal_clues *clues = &comparison->clues;
    if (imported->decimal)
        return imported->decimal;
    if ((clues->edited_commas || clues->lost_points) && !clues->edited_points)
        return ',';
    return (char)(clues->lost_points ? 0 : imported->sheet.decimal);
}

// The unit after a number that has a comma, as the ` m` of `2,5 m`; or empty.
static span unit_after_comma(span text) {
    size_t len = span_starts(text, "-");
    while (len < text.len &&
           (ascii_digit(text.at[len]) || text.at[len] == ',' || text.at[len] == '.'))
        len++;
    struct unit unit;
    span rest = span_between(text.at + len, span_end(text));
    return len && memchr(text.at, ',', len) && unit_of_symbol(cell_trim(rest), &unit) ? rest
                                                                                      : NO_SPAN;
}

// With `is_sure`, a cell's other mark is known to group thousands, and does not make it ambiguous.
static void read_value(struct arena *arena, struct user_value *input, char decimal, bool is_sure) {
    struct locale_number readings[2];
    if (input->normalised.len) // a workbook's number, which has only one reading
        return;
    span text = cell_trim(input->text), unit = unit_after_comma(text);
    size_t count = locale_number_parse((span){text.at, text.len - unit.len}, decimal, readings);
    const struct locale_number *reading = &readings[count > 1 && is_sure];
    input->normalised =
        count ? arena_format(arena, "%s%.*s", reading->text, SPAN_ARG(unit)) : cell_truth(text);
    input->ambiguous = count > 1 && !is_sure;
}

// Whether the column's property is one that neither the rows nor the standard give a type.
static bool is_new_property(const struct import_comparison *comparison,
                            const struct column_heading *heading) {
    struct standard_property standard;
    return heading->target == TARGET_PROPERTY && heading->example == NO_REC &&
           !standard_property_find(
               standard_set_find(comparison->run->model->schema, heading->path->at[0].name),
               heading->path->at[1].name, &standard);
}

// Empty if the cell gives no value.
static span value_in(const struct sheet *sheet, const struct sheet_row *row, size_t column) {
    span cell = sheet_cell(sheet, row, column);
    return !cell_trim(cell).len || cell_is_null(cell) || cell_is_error(cell) ? NO_SPAN
                                                                             : cell_unguarded(cell);
}

// What all the cells of a new column show.
struct column_survey {
    char decimal;  // the mark of the first cell that must have one
    bool has_both; // another must have the other mark
    bool has_decimal_comma;
    type_id type;
    size_t cells, numbers;
    span first_other; // the first cell that is no number, and its row
    const struct sheet_row *other_row;
    const char *why;             // it is none
    struct hash_table spellings; // from a number to the index of the first row that has it
};

static void survey_marks(const struct sheet *sheet, size_t column, struct column_survey *survey) {
    EACH (const struct sheet_row, row, sheet->rows) {
        span cell = value_in(sheet, row, column);
        if (sheet_kind(sheet, row, column) != SHEET_TEXT)
            continue;
        char mark = cell_decimal(cell);
        survey->has_decimal_comma |= mark == ',' && memchr(cell.at, ',', cell.len);
        survey->has_both |= mark && survey->decimal && mark != survey->decimal;
        survey->decimal = (char)(survey->decimal ? survey->decimal : mark);
    }
}

// Whether an earlier cell has the same number with other digits, as the rooms 1.1 and 1.10 have.
static bool respells_earlier(struct import_comparison *comparison, size_t column,
                             const struct sheet_row *row, double number,
                             struct column_survey *survey) {
    const struct sheet *sheet = &comparison->imported->sheet;
    uint64_t key;
    memcpy(&key, &number, sizeof key);
    uint32_t first =
        hash_add(&survey->spellings, comparison->run->arena, key, (uint32_t)(row - sheet->rows.at));
    if (first == NOT_FOUND)
        return false;
    span a = cell_trim(value_in(sheet, &sheet->rows.at[first], column));
    span b = cell_trim(value_in(sheet, row, column));
    return a.len != b.len && memcmp(a.at, b.at, size_min(a.len, b.len)) == 0;
}

// With no decimals to show otherwise, 10.100.200 and 12 345 are codes in most of the world.
static bool is_grouped_code(const struct user_value *input) {
    span text = cell_trim(input->text);
    return text_is_integer(input->normalised) &&
           (memchr(text.at, '.', text.len) || memchr(text.at, ' ', text.len));
}

// Why a cell that reads as a number may not be one; or NULL.
static const char *doubt_about(struct import_comparison *comparison, size_t column,
                               const struct sheet_row *row, const struct user_value *input,
                               struct column_survey *survey) {
    double number;
    char mark = cell_decimal(input->text);
    const struct sheet *sheet = &comparison->imported->sheet;
    if (sheet_kind(sheet, row, column) != SHEET_TEXT)
        return NULL;
    if (sheet->is_workbook && parse_decimal(input->normalised, &number))
        return "is a cell of text";
    if (input->ambiguous)
        return "may have decimals or thousands (--decimal says which)";
    if (mark && mark != survey->decimal)
        return "has another decimal mark than the rest";
    if (!survey->has_decimal_comma && !comparison->imported->decimal && is_grouped_code(input))
        return "looks like a code (with --decimal it is a number)";
    if (parse_decimal(input->normalised, &number) && number != floor(number) &&
        respells_earlier(comparison, column, row, number, survey))
        return "would equal another cell as a number";
    return NULL;
}

static void survey_cell(struct import_comparison *comparison, size_t at,
                        const struct sheet_row *row, struct column_survey *survey) {
    const struct schema *schema = comparison->run->model->schema;
    const struct import_column *column = &comparison->columns.at[at];
    const struct sheet *sheet = &comparison->imported->sheet;
    struct user_value input = {value_in(sheet, row, at),
                               typed_number(&comparison->scratch, sheet, row, at)};
    if (!input.text.len)
        return;
    read_value(&comparison->scratch, &input, column->decimal, column->decimal_is_sure);
    type_id type = infer_type(schema, &input, column->heading.path->at[1].name);
    const char *why = is_text_type(schema, type) ? "is no number"
                                                 : doubt_about(comparison, at, row, &input, survey);
    if (why) {
        survey->numbers += !is_text_type(schema, type);
        input.force_text = true;
        type = infer_type(schema, &input, NO_SPAN);
    }
    type_id common = common_type(schema, survey->type, type);
    if (!survey->why && is_text_type(schema, common)) {
        survey->why = why ? why : "is of another kind than the cells above it";
        survey->first_other = input.text;
        survey->other_row = row;
    }
    survey->type = common;
    survey->numbers += !why;
    survey->cells++;
}

// A new column has one type, which all its cells must fit.
static void choose_type(struct import_comparison *comparison, size_t at) {
    const struct sheet_import *imported = comparison->imported;
    const struct model *model = comparison->run->model;
    struct import_column *column = &comparison->columns.at[at];
    struct column_survey survey = {0};
    survey_marks(&imported->sheet, at, &survey);
    if (imported->decimal || (survey.decimal && !survey.has_both)) {
        column->decimal = (char)(imported->decimal ? imported->decimal : survey.decimal);
        column->decimal_is_sure = true;
    }
    if (column->heading.unit.measure) {
        column->data_type = type_of_measure(model->schema, column->heading.unit.measure);
        return;
    }
    EACH (const struct sheet_row, row, imported->sheet.rows) {
        survey_cell(comparison, at, row, &survey);
        arena_reset(&comparison->scratch);
    }
    column->data_type = survey.type;
    if (survey.why && survey.numbers * 2 > survey.cells) {
        span name = quote_cell(&comparison->scratch, column->heading.text);
        span cell = quote_cell(&comparison->scratch, survey.first_other);
        warn_at(model->diag, 0,
                "%s:%" PRIu64 ": the new column %.*s is taken as text, since %.*s %s",
                survey.other_row->source, survey.other_row->line, SPAN_ARG(name), SPAN_ARG(cell),
                survey.why);
    }
}

void read_cell_values(struct import_comparison *comparison) {
    const struct schema *schema = comparison->run->model->schema;
    char decimal = choose_decimal(comparison);
    EACH (struct import_column, column, comparison->columns) {
        column->decimal = decimal;
        if (column->is_edited && !is_change_list(comparison->imported) &&
            is_new_property(comparison, &column->heading))
            choose_type(comparison, (size_t)(column - comparison->columns.at));
    }
    for (size_t i = 0; i < comparison->request_columns.count; i++) {
        const struct import_column *column =
            &comparison->columns.at[comparison->request_columns.at[i]];
        struct user_value *input = &comparison->requests->all.at[i].input;
        bool is_typed = input->normalised.len > 0;
        // pandas makes numbers of a column of booleans that has gaps.
        if (is_typed && column->has_truths && !column->has_others &&
            (span_is(input->text, "0") || span_is(input->text, "1")))
            input->normalised = span_is(input->text, "1") ? SPAN("TRUE") : SPAN("FALSE");
        read_value(comparison->run->arena, input, column->decimal, column->decimal_is_sure);
        input->data_type = column->data_type;
        input->whole_items = column->whole_items.texts.count ? &column->whole_items : NULL;
        // By itself, `1,5` is a number only if the file is known to use decimal commas.
        bool is_respelt = !is_typed && input->normalised.len && !cell_truth(input->text).len &&
                          !span_equal(input->normalised, cell_trim(input->text));
        input->force_text |= column->data_type
                                 ? is_text_type(schema, column->data_type)
                                 : input->ambiguous || (is_respelt && column->decimal != ',');
    }
}
