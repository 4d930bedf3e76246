// Reads the titles of an edited table, which may have lost their letter case, or letters.
#include "stage/set/from/import.h"

#include "format/csv_write.h"
#include "format/locale_number.h"
#include "ifc/properties.h"
#include "schema/standard_sets.h"
#include "stage/set/from/spreadsheet_damage.h"

span cell_unguarded(span cell) {
    if (cell.len > 2 && span_starts(cell, "=\"") && span_ends(cell, "\"") &&
        !memchr(cell.at + 2, '"', cell.len - 3))
        return (span){cell.at + 2, cell.len - 3};
    if (!span_starts(cell, "'"))
        return cell;
    span rest = {cell.at + 1, cell.len - 1};
    return csv_needs_guard(rest) || span_is(rest, "NULL") ? rest : cell;
}

// NULL if the text is no path.
static const struct path *try_path(struct edited_table *table, struct set_run *run, span text) {
    const struct path *path = paths_add(&table->paths, text);
    if (failed_for_memory(&table->titles_diag))
        fail_memory(run->model->diag);
    diag_clear(&table->titles_diag);
    return path;
}

static void set_path(struct title *title, const struct path *path) {
    title->path = path;
    title->target = path ? path_target(path) : TARGET_NONE;
}

// A header in capitals has lost the difference between mm and Mm, so only SI's own are restored.
static bool read_unit(span symbol, struct unit *unit) {
    for (measure_id measure = NO_MEASURE + 1; measure < (measure_id)measure_count(); measure++) {
        if (span_is(symbol, measure_symbol(measure))) {
            *unit = (struct unit){measure, 1, 0};
            return true;
        }
    }
    if (unit_of_symbol(symbol, unit))
        return true;
    for (measure_id measure = NO_MEASURE + 1; measure < (measure_id)measure_count(); measure++)
        if (span_is_nocase(symbol, measure_symbol(measure)))
            return unit_of_symbol(span_of(measure_symbol(measure)), unit);
    return false;
}

struct title title_read(struct edited_table *table, struct set_run *run, span text) {
    struct title title = {cell_unguarded(text), .unit = NO_UNIT, .peer = NO_REC};
    text = title.text;
    const char *open = span_ends(text, "]") ? memrchr(text.at, '[', text.len) : NULL;
    // With a unit that is not known, the column cannot be set.
    if (open && !read_unit(span_trim(span_between(open + 1, span_end(text) - 1)), &title.unit))
        return title;
    set_path(&title, try_path(table, run, open ? span_between(text.at, open) : text));
    return title;
}

struct inquiry {
    struct edited_table *table;
    struct set_run *run;
    struct reader *reader;
    row_match_vec rows;
    size_t column;
    struct arena scratch;
    bool ambiguous; // the title fits several properties, none exactly
};

static bool is_filled(const struct inquiry *inquiry, const struct row_match *match) {
    return csv_cell_at(&inquiry->table->sheet, match->row, inquiry->column).len;
}

// The record that holds the first value that a path gives for any of the rows; or NO_REC.
static rec first_holder(struct inquiry *inquiry, const struct path *path) {
    EACH (const struct row_match, match, inquiry->rows) {
        if (!path || !is_filled(inquiry, match))
            continue;
        arena_reset(&inquiry->scratch);
        datum_vec data = path_read(inquiry->reader, &inquiry->scratch, path, match->r);
        if (data.count)
            return data.at[0].r;
    }
    return NO_REC;
}

// The path whose steps are the words and attributes that these spell in another case; or NULL.
static const struct path *respell_steps(struct inquiry *inquiry, const struct path *path) {
    struct buf text = {inquiry->run->arena};
    EACH (const struct step, step, *path) {
        struct buf lower = {inquiry->run->arena};
        for (size_t i = 0; i < step->name.len; i++)
            buf_char(&lower, ascii_lower(step->name.at[i]));
        const struct path *word = try_path(inquiry->table, inquiry->run, buf_span(&lower));
        bool is_word = word && word->count == 1 && word->at[0].kind >= STEP_COUNT;
        attr_id attr = attr_find(step->name);
        if (!is_word && (!attr || (step == path->at && path->count > 1)))
            return NULL;
        buf_text(&text, text.count ? "." : "");
        buf_add(&text, is_word ? buf_span(&lower) : span_of(attr_name(attr)));
    }
    return try_path(inquiry->table, inquiry->run, buf_span(&text));
}

// A path to a property as it might be spelt, and whether another spelling fits too.
struct spelt {
    struct buf text;
    bool ambiguous;
    bool exact; // some row has the property just as the title spells it
};

static void offer(struct spelt *spelt, span set_name, span name) {
    struct buf text = {spelt->text.arena};
    buf_set_name(&text, set_name);
    buf_char(&text, '.');
    buf_property_name(&text, name);
    spelt->ambiguous |= spelt->text.count && !span_equal(buf_span(&text), buf_span(&spelt->text));
    spelt->text = text;
}

static bool is_ascii(span text) {
    for (size_t i = 0; i < text.len; i++)
        if ((unsigned char)text.at[i] > 0x7F)
            return false;
    return true;
}

static bool may_be(const struct inquiry *inquiry, span name, span step) {
    struct damage_hints hints = {.guessed_encoding = inquiry->table->guessed_encoding};
    return span_equal_nocase(name, step) ||
           (!is_ascii(name) && spreadsheet_damage(name, step, hints) != DAMAGE_EDIT);
}

static void offer_own(struct inquiry *inquiry, const struct path *path, rec r,
                      struct spelt *spelt) {
    const struct model *model = inquiry->run->model;
    held_pset_vec sets = {0};
    arena_reset(&inquiry->scratch);
    object_psets(model, &inquiry->scratch, r, &sets);
    EACH (const struct held_pset, held, sets) {
        span set_name = model_text(model, &inquiry->scratch, held->set, A_Name);
        if (!may_be(inquiry, set_name, path->at[0].name))
            continue;
        EACH_REC (member, model, pset_members(model, held->set)) {
            span name = model_text(model, &inquiry->scratch, member, A_Name);
            spelt->exact |=
                span_equal(set_name, path->at[0].name) && span_equal(name, path->at[1].name);
            if (may_be(inquiry, name, path->at[1].name))
                offer(spelt, set_name, name);
        }
    }
}

static void offer_standard(const struct schema *schema, const struct path *path,
                           struct spelt *spelt) {
    const struct standard_set *set;
    for (size_t i = 0; (set = standard_set_at(schema, i)); i++) {
        struct set_facts facts = standard_set_facts(set);
        for (size_t p = 0; span_is_nocase(path->at[0].name, facts.name) && p < facts.property_count;
             p++)
            if (span_is_nocase(path->at[1].name, standard_property_at(set, p).name))
                offer(spelt, span_of(facts.name), span_of(standard_property_at(set, p).name));
    }
}

// The same for the name of a property that the rows have, or else that the standard has.
static const struct path *respell_property(struct inquiry *inquiry, const struct path *path) {
    struct spelt spelt = {{inquiry->run->arena}};
    if (path->count != 2 || path->at[0].pattern || path->at[1].pattern)
        return NULL;
    EACH (const struct row_match, match, inquiry->rows)
        if (is_filled(inquiry, match))
            offer_own(inquiry, path, match->r, &spelt);
    if (!spelt.text.count)
        offer_standard(inquiry->run->model->schema, path, &spelt);
    inquiry->ambiguous = spelt.ambiguous && !spelt.exact;
    if (spelt.exact || spelt.ambiguous)
        return path;
    return spelt.text.count ? try_path(inquiry->table, inquiry->run, buf_span(&spelt.text)) : NULL;
}

// A column such as Remarks is the user's own, though some class of no interest has that attribute.
static bool is_foreign(const struct inquiry *inquiry, attr_id attr) {
    const struct model *model = inquiry->run->model;
    EACH (const struct row_match, match, inquiry->rows)
        if (schema_position(model->schema, model_class(model, match->r), attr) >= 0)
            return false;
    return attr != A_PredefinedType;
}

struct title column_title(struct edited_table *table, struct set_run *run, struct reader *reader,
                          row_match_vec rows, size_t column) {
    struct inquiry inquiry = {table, run, reader, rows, column, {run->model->diag}};
    struct title title =
        title_read(table, run, csv_cell_at(&table->sheet, &table->sheet.header, column));
    rec holder = first_holder(&inquiry, title.path);
    if (title.path && holder == NO_REC) {
        const struct path *other = respell_property(&inquiry, title.path);
        other = other ? other : respell_steps(&inquiry, title.path);
        holder = first_holder(&inquiry, other);
        if (other && (holder != NO_REC || title.target != TARGET_ATTRIBUTE))
            set_path(&title, other);
    }
    title.ambiguous = inquiry.ambiguous;
    if (title.ambiguous || (title.path && title.target == TARGET_ATTRIBUTE &&
                            is_foreign(&inquiry, title.path->at[0].attr)))
        title.target = TARGET_NONE;
    if (title.target == TARGET_PROPERTY)
        title.peer = holder;
    arena_free(&inquiry.scratch);
    return title;
}
