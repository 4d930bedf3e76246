// Compares each cell of an edited table with what `table` would show now, and wishes for the rest.
#include "stage/set/from/import.h"

#include <inttypes.h>

#include "base/utf8.h"
#include "format/locale_number.h"
#include "ifc/classify.h"
#include "io/read_file.h"
#include "model/relations.h"
#include "stage/set/from/spreadsheet_damage.h"

enum { MOST_WARNINGS = 10, SHOWN_BYTES = 80 };

bool edited_table_read(struct edited_table *table, struct invocation *invocation, const char *path,
                       char decimal) {
    struct csv_table *sheet = &table->sheet;
    span text;
    table->name = strcmp(path, "-") == 0 ? "(standard input)" : path;
    table->paths = (struct paths){{&table->titles_diag}};
    if (!read_text_file(&invocation->arena, path, invocation->settings->model.source.encoding,
                        &text, &table->guessed_encoding) ||
        !csv_read(sheet, &invocation->arena, table->name, text, "GlobalId"))
        return false;
    sheet->decimal = (char)(decimal ? decimal : sheet->decimal);
    table->guid_at = csv_column(sheet, "GlobalId");
    table->id_at = csv_column(sheet, "id");
    table->path_at = csv_column(sheet, "path");
    table->old_at = csv_column(sheet, "old");
    table->new_at = csv_column(sheet, "new");
    if (table->path_at != NO_COLUMN && (table->new_at == NO_COLUMN) != (table->old_at == NO_COLUMN))
        return fail(invocation->diag, "%s: a change list needs the columns path, old and new",
                    table->name);
    // What UTF-8 makes of ä, é and their like, if it is read as Windows-1252.
    if (table->guessed_encoding && memmem(text.at, text.len, "Ã\xC2", strlen("Ã\xC2")))
        return fail(invocation->diag, "%s is partly UTF-8 and partly not: save it again as UTF-8",
                    table->name);
    if (table->new_at == NO_COLUMN)
        table->path_at = NO_COLUMN;
    return true;
}

// Cells of one column that were passed over for one reason.
struct passed {
    size_t count;
    span first; // where the first is, and what it holds
};

struct column {
    struct title title;
    struct passed drifted, fixed;
};

struct comparison {
    struct edited_table *table;
    struct set_run *run;
    struct reader *reader;
    struct arena scratch;
    row_match_vec rows;
    VEC(struct column) columns; // of a table; in a change list, one for each path
    struct names listed_paths;
    struct bits listed; // the records that have rows
    size_t repeats;
    bool applies_8_bit;
    struct wished *wished;
};

struct wished {
    wish_vec all;
    VEC(size_t) starts; // for each subject, and one more
};

// What a cell would hold if it were exported now.
struct present {
    span text;
    bool is_set;
    struct damage_hints hints;
};

static struct present present_text(const struct comparison *comparison, span text, bool is_set) {
    const struct edited_table *table = comparison->table;
    const struct csv_table *sheet = &table->sheet;
    bool may_drop_points = sheet->separator != ',' && sheet->decimal != ',';
    return (struct present){
        text, is_set, {sheet->decimal, table->guessed_encoding, may_drop_points}};
}

static struct present read_present(struct comparison *comparison, const struct title *title,
                                   rec r) {
    datum_vec data = {0};
    if (title->path)
        data = path_read(comparison->reader, &comparison->scratch, title->path, r);
    struct unit unit = title->unit;
    EACH (struct datum, datum, data) { // from the file's unit to the column's
        if (unit.measure && datum->kind == DATUM_NUMBER && datum->unit.measure) {
            datum->unit.offset = (datum->unit.offset - unit.offset) / unit.scale;
            datum->unit.scale /= unit.scale;
        }
    }
    struct buf text = {&comparison->scratch};
    data_format(&text, comparison->run->model, data, unit.measure);
    struct present present = present_text(comparison, buf_span(&text), data.count);
    present.hints.is_number = data.count == 1 && data.at[0].kind == DATUM_NUMBER;
    present.hints.is_truth = data.count == 1 && data.at[0].kind == DATUM_BOOLEAN;
    return present;
}

static bool is_null(span cell) {
    return span_is(cell_trim(cell), "NULL");
}

// An empty cell is the same as anything.
static enum spreadsheet_damage compare_cell(struct present present, span cell) {
    if (!cell_trim(cell).len || span_equal(cell, present.text))
        return DAMAGE_SAME;
    if (is_null(cell))
        return present.is_set ? DAMAGE_EDIT : DAMAGE_SAME;
    return present.is_set ? spreadsheet_damage(present.text, cell_unguarded(cell), present.hints)
                          : DAMAGE_EDIT;
}

static span quoted(struct arena *arena, span text) {
    struct buf shown = {arena};
    span rest = text;
    for (uint32_t character; rest.len && text.len - rest.len < SHOWN_BYTES;)
        utf8_next(&rest, &character);
    buf_char(&shown, '\'');
    buf_printable(&shown, (span){text.at, text.len - rest.len});
    buf_text(&shown, rest.len ? "...'" : "'");
    return buf_span(&shown);
}

static span place_of_row(const struct comparison *comparison, const struct csv_row *row) {
    return arena_format(comparison->run->arena, "%s:%" PRIu64, comparison->table->name, row->line);
}

static void pass_over(struct comparison *comparison, struct passed *passed,
                      const struct title *title, const struct csv_row *row, span was, span now) {
    if (passed->count++)
        return;
    struct arena *arena = comparison->run->arena;
    span place = place_of_row(comparison, row), name = quoted(arena, title->text);
    was = quoted(arena, was);
    now = quoted(arena, now);
    passed->first = arena_format(arena, "%.*s: in the column %.*s, %.*s became %.*s",
                                 SPAN_ARG(place), SPAN_ARG(name), SPAN_ARG(was), SPAN_ARG(now));
}

static void add_wish(struct comparison *comparison, const struct title *title,
                     const struct csv_row *row, span cell, bool as_is) {
    struct arena *arena = comparison->run->arena;
    struct user_value given = {cell_unguarded(cell), .unit = title->unit, .unset = is_null(cell)};
    struct locale_number readings[2];
    size_t count = locale_number_parse(given.text, comparison->table->sheet.decimal, readings);
    span plain = count ? (span){readings[0].text, readings[0].len} : cell_truth(given.text);
    given.plain = arena_copy(arena, plain);
    given.ambiguous = count > 1;
    // Where no type is known, 1,5 is a number only in a sheet that writes its numbers so.
    given.is_text = given.ambiguous || (count && !span_equal(plain, cell_trim(given.text)) &&
                                        comparison->table->sheet.decimal != ',');
    for (size_t i = 0; i < cell.len; i++)
        comparison->applies_8_bit |= (unsigned char)cell.at[i] > 0x7F;
    struct wish wish = {
        title->path,    title->target,      given, place_of_row(comparison, row), .from_row = true,
        .as_is = as_is, .peer = title->peer};
    PUSH(arena, &comparison->wished->all, wish);
}

static bool is_key(const struct edited_table *table, size_t column) {
    return column == table->guid_at || column == table->id_at;
}

static void compare_row(struct comparison *comparison, const struct csv_row *row, rec r) {
    const struct edited_table *table = comparison->table;
    for (size_t i = 0; i < size_min(row->count, comparison->columns.count); i++) {
        struct column *column = &comparison->columns.at[i];
        span cell = csv_cell_at(&table->sheet, row, i);
        if (!cell.len || i == table->guid_at)
            continue;
        struct present present = read_present(comparison, &column->title, r);
        enum spreadsheet_damage drift = compare_cell(present, cell);
        bool settable = column->title.target != TARGET_NONE;
        if (settable && (drift == DAMAGE_EDIT || (drift == DAMAGE_UNASKED && table->exact)))
            add_wish(comparison, &column->title, row, cell, false);
        else if (settable ? drift == DAMAGE_UNASKED : drift == DAMAGE_EDIT)
            pass_over(comparison, settable ? &column->drifted : &column->fixed, &column->title, row,
                      present.text, cell);
    }
}

static bool row_fits(struct comparison *comparison, const struct csv_row *row, rec r) {
    for (size_t i = 0; i < comparison->columns.count; i++) {
        const struct title *title = &comparison->columns.at[i].title;
        if (title->target != TARGET_NONE && !is_key(comparison->table, i) &&
            compare_cell(read_present(comparison, title, r),
                         csv_cell_at(&comparison->table->sheet, row, i)) == DAMAGE_EDIT)
            return false;
    }
    return true;
}

// A row whose GlobalId several records have is harmless only if it is one of them unchanged.
static void check_rivals(struct comparison *comparison, const struct row_match *match) {
    const struct model *model = comparison->run->model;
    EACH (const rec, rival, match->rivals)
        if (comparison->table->path_at == NO_COLUMN && row_fits(comparison, match->row, *rival))
            return;
    span guid = model_text(model, &comparison->scratch, match->r, A_GlobalId);
    fail(model->diag,
         "%s:%" PRIu64 ": %zu records have the GlobalId %.*s; add the column id to tell them apart",
         comparison->table->name, match->row->line, match->rivals.count, SPAN_ARG(guid));
}

// Two rows for one record may fill different cells, but may not disagree.
static void check_repeat(struct comparison *comparison, const struct csv_row *earlier,
                         const struct csv_row *row) {
    const struct edited_table *table = comparison->table;
    struct diag *diag = comparison->run->model->diag;
    span guid = quoted(&comparison->scratch, csv_cell_at(&table->sheet, row, table->guid_at));
    for (size_t i = 0; i < comparison->columns.count; i++) {
        const struct title *title = &comparison->columns.at[i].title;
        span a = csv_cell_at(&table->sheet, earlier, i), b = csv_cell_at(&table->sheet, row, i);
        if (title->target != TARGET_NONE && !is_key(table, i) && a.len && b.len &&
            !span_equal(a, b))
            fail(diag,
                 "%s:%" PRIu64 ": the GlobalId %.*s is repeated from line %" PRIu64
                 ", with another %.*s",
                 table->name, row->line, SPAN_ARG(guid), earlier->line, SPAN_ARG(title->text));
    }
    if (!failed(diag) && comparison->repeats++ < MOST_WARNINGS)
        warn_at(diag, 0, "%s:%" PRIu64 ": the GlobalId %.*s is repeated from line %" PRIu64,
                table->name, row->line, SPAN_ARG(guid), earlier->line);
}

static struct column *listed_column(struct comparison *comparison, const struct csv_row *row) {
    struct edited_table *table = comparison->table;
    struct set_run *run = comparison->run;
    span text = cell_trim(csv_cell_at(&table->sheet, row, table->path_at));
    uint32_t number = names_add(&comparison->listed_paths, run->arena, text);
    if (number == comparison->columns.count)
        PUSH(run->arena, &comparison->columns, (struct column){title_read(table, run, text)});
    if (number >= comparison->columns.count)
        return NULL;
    if (comparison->columns.at[number].title.target != TARGET_NONE)
        return &comparison->columns.at[number];
    text = quoted(&comparison->scratch, text);
    fail(run->model->diag, "%s:%" PRIu64 ": the path %.*s is no attribute, Set.Property, or class",
         table->name, row->line, SPAN_ARG(text));
    return NULL;
}

// A row of a change list may be about what a record's type says of it.
static struct present read_through_type(struct comparison *comparison, const struct title *title,
                                        rec r, struct present own) {
    const struct model *model = comparison->run->model;
    if (title->target == TARGET_CLASS)
        return present_text(comparison, span_of(class_name(effective_class(model, r))), true);
    rec type = first_related(model, REL_TYPE, r);
    bool is_item = title->target == TARGET_ATTRIBUTE && title->path->at[0].attr == A_PredefinedType;
    return is_item && type != NO_REC ? read_present(comparison, title, type) : own;
}

// Here an empty cell is a value: the empty or blank text of a gap.
static bool fits_old(struct present present, span old) {
    return cell_trim(old).len ? compare_cell(present, old) != DAMAGE_EDIT
                              : !cell_trim(present.text).len;
}

static void compare_change(struct comparison *comparison, const struct csv_row *row, rec r) {
    const struct edited_table *table = comparison->table;
    const struct model *model = comparison->run->model;
    span old = csv_cell_at(&table->sheet, row, table->old_at);
    span fresh = csv_cell_at(&table->sheet, row, table->new_at);
    struct column *column = cell_trim(fresh).len ? listed_column(comparison, row) : NULL;
    if (!column)
        return;
    const struct title *title = &column->title;
    struct present own = read_present(comparison, title, r);
    struct present typed = read_through_type(comparison, title, r, own);
    enum spreadsheet_damage drift = compare_cell(own, fresh);
    bool own_fits = fits_old(own, old), type_fits = fits_old(typed, old);
    if (drift == DAMAGE_SAME && (own_fits || !type_fits || is_null(fresh)))
        return;
    if (drift == DAMAGE_UNASKED && !table->exact && (!own_fits || span_equal(old, fresh))) {
        pass_over(comparison, &column->drifted, title, row, own.text, fresh);
    } else if (own_fits || type_fits || drift == DAMAGE_UNASKED) {
        // Such rows of `fix` give up a record's own USERDEFINED, and leave its type alone.
        bool gives_up = bits_has(comparison->listed, first_related(model, REL_TYPE, r)) ||
                        (!type_fits && span_is(fresh, "NOTDEFINED"));
        add_wish(comparison, title, row, fresh, own_fits && own.is_set && gives_up);
    } else if (compare_cell(typed, fresh) != DAMAGE_SAME || is_null(fresh)) {
        struct arena *scratch = &comparison->scratch;
        span name = subject_name(model, scratch, r);
        span now = own.is_set ? quoted(scratch, own.text) : SPAN("NULL");
        old = quoted(scratch, old);
        fresh = quoted(scratch, fresh);
        fail(model->diag,
             "%s:%" PRIu64 ": %.*s: %.*s is %.*s, which is neither the row's old %.*s nor its new "
             "%.*s; was the list made from this model?",
             table->name, row->line, SPAN_ARG(name), SPAN_ARG(title->text), SPAN_ARG(now),
             SPAN_ARG(old), SPAN_ARG(fresh));
    }
}

static void compare_match(struct comparison *comparison, const struct row_match *match) {
    if (match->rivals.count) {
        check_rivals(comparison, match);
    } else if (comparison->table->path_at != NO_COLUMN) {
        compare_change(comparison, match->row, match->r);
    } else {
        if (match > comparison->rows.at && match[-1].r == match->r && !match[-1].rivals.count)
            check_repeat(comparison, match[-1].row, match->row);
        compare_row(comparison, match->row, match->r);
    }
    arena_reset(&comparison->scratch);
}

static void warn_of_passed(struct diag *diag, const struct passed *passed, const char *why) {
    if (passed->count > 1)
        warn_at(diag, 0, "%.*s, and so on in %zu cells; %s", SPAN_ARG(passed->first), passed->count,
                why);
    else if (passed->count)
        warn_at(diag, 0, "%.*s; %s", SPAN_ARG(passed->first), why);
}

static void give_warnings(const struct comparison *comparison) {
    struct diag *diag = comparison->run->model->diag;
    const struct edited_table *table = comparison->table;
    EACH (const struct column, column, comparison->columns) {
        warn_of_passed(
            diag, &column->fixed,
            column->title.ambiguous
                ? "ignored, since that title fits several properties; spell it as the model does"
                : "ignored, since that column cannot be set");
        warn_of_passed(diag, &column->drifted,
                       "ignored as the spreadsheet's own doing (--exact applies it)");
    }
    if (comparison->repeats > MOST_WARNINGS)
        warn_at(diag, 0, "%s: %zu rows in all repeat a GlobalId", table->name, comparison->repeats);
    if (table->guessed_encoding && comparison->applies_8_bit)
        warn_at(diag, 0, "%s is not UTF-8, and was read as Windows-1252 (--encoding names another)",
                table->name);
}

static wish_vec table_wishes(struct planner *planner, size_t index) {
    const struct wished *wished = planner->run->source;
    const size_t *start = &wished->starts.at[index];
    return (wish_vec){wished->all.at + start[0], start[1] - start[0]};
}

static void gather_wishes(struct comparison *comparison) {
    struct set_run *run = comparison->run;
    struct wished *wished = comparison->wished;
    EACH (const struct row_match, match, comparison->rows) {
        size_t before = wished->all.count, subjects = run->subjects.count;
        if (failed(run->model->diag))
            return;
        compare_match(comparison, match);
        if (wished->all.count > before &&
            (!subjects || run->subjects.at[subjects - 1] != match->r)) {
            PUSH(run->arena, &run->subjects, match->r);
            PUSH(run->arena, &wished->starts, before);
        }
    }
    PUSH(run->arena, &wished->starts, wished->all.count);
}

size_t edited_table_bind(struct edited_table *table, struct set_run *run, struct bits only) {
    const struct model *model = run->model;
    struct comparison comparison = {table, run, reader_open(model), {model->diag}};
    run->source = comparison.wished = NEW(run->arena, struct wished);
    run->wishes = table_wishes;
    comparison.listed = bits_new(run->arena, model_size(model));
    row_match_vec all = match_rows(table, run);
    EACH (const struct row_match, match, all) {
        if (!only.size || bits_has(only, match->r)) {
            PUSH(run->arena, &comparison.rows, *match);
            bits_add(comparison.listed, match->r);
        }
    }
    for (size_t i = 0; table->path_at == NO_COLUMN && i < table->sheet.header.count; i++) {
        struct column column = {column_title(table, run, comparison.reader, comparison.rows, i)};
        PUSH(run->arena, &comparison.columns, column);
    }
    if (comparison.wished)
        gather_wishes(&comparison);
    if (!failed(model->diag))
        give_warnings(&comparison);
    reader_close(comparison.reader);
    arena_free(&comparison.scratch);
    return comparison.rows.count;
}
