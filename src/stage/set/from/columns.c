// Finds the path that each column heading stands for. On its way through a spreadsheet, a heading
// may have changed its letter case, or lost letters that the code page lacks.
#include "stage/set/from/import.h"

#include "format/cell_text.h"
#include "format/csv_write.h"
#include "ifc/properties.h"
#include "query/path/shadowed_words.h"
#include "schema/standard_sets.h"
#include "stage/set/from/spreadsheet_damage.h"

span cell_unguarded(span cell) {
    if (cell.len > 2 && span_starts(cell, "=\"") && span_ends(cell, "\"") &&
        !memchr(cell.at + 2, '"', cell.len - 3))
        return (span){cell.at + 2, cell.len - 3};
    if (!span_starts(cell, "'"))
        return cell;
    span rest = {cell.at + 1, cell.len - 1};
    return csv_needs_guard(rest) || span_is(rest, "NULL") || cell_is_error(rest) ? rest : cell;
}

// NULL if the text is not a path.
static const struct path *try_path(struct sheet_import *imported, struct edit_run *run, span text) {
    const struct path *path = paths_add(&imported->paths, text);
    if (failed_for_memory(&imported->headings_diag))
        fail_memory(run->model->diag);
    diag_clear(&imported->headings_diag);
    return path;
}

static void use_path(struct column_heading *heading, const struct path *path) {
    heading->path = path;
    heading->target = path ? path_target(path) : TARGET_NONE;
}

// A symbol in the wrong letter case is accepted only if it is an SI unit, as [M2] is. With a prefix
// it would be a guess: [MM] could be mm or Mm.
static bool read_unit(span symbol, struct unit *unit) {
    for (measure_id measure = NO_MEASURE + 1; measure < (measure_id)measure_count(); measure++) {
        if (span_is(symbol, measure_symbol(measure))) {
            *unit = (struct unit){unit_of_symbol(symbol, unit) ? unit->measure : measure, 1, 0};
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

struct column_heading heading_parse(struct sheet_import *imported, struct edit_run *run,
                                    span text) {
    struct column_heading heading = {cell_unguarded(text), .unit = NO_UNIT, .example = NO_REC};
    text = heading.text;
    const char *open = span_ends(text, "]") ? memrchr(text.at, '[', text.len) : NULL;
    // With a unit that is not known, the column cannot be set.
    if (open && !read_unit(span_trim(span_between(open + 1, span_end(text) - 1)), &heading.unit))
        return heading;
    use_path(&heading, try_path(imported, run, open ? span_between(text.at, open) : text));
    return heading;
}

struct heading_lookup {
    struct sheet_import *imported;
    struct edit_run *run;
    struct path_reader *reader;
    row_match_vec rows;
    size_t column;
    struct arena scratch;
    bool ambiguous; // the heading matches several properties, none exactly
    span similar;   // as in struct column_heading
};

static bool is_filled(const struct heading_lookup *lookup, const struct row_match *match) {
    return sheet_cell(&lookup->imported->sheet, match->row, lookup->column).len;
}

// The record, such as an IfcPropertySingleValue, that holds the path's value for the first row that
// has both a value and a filled cell; or NO_REC.
static rec first_value_record(struct heading_lookup *lookup, const struct path *path) {
    EACH (const struct row_match, match, lookup->rows) {
        if (!path || !is_filled(lookup, match))
            continue;
        arena_reset(&lookup->scratch);
        datum_vec data = path_read(lookup->reader, &lookup->scratch, path, match->r);
        if (data.count)
            return data.at[0].r;
    }
    return NO_REC;
}

// The path with its words and attribute names in their proper case, as type.Name for TYPE.NAME.
// NULL if any step is neither.
static const struct path *restore_word_case(struct heading_lookup *lookup,
                                            const struct path *path) {
    struct buf text = {lookup->run->arena};
    EACH (const struct path_step, step, *path) {
        struct buf lower = {lookup->run->arena};
        for (size_t i = 0; i < step->name.len; i++)
            buf_char(&lower, ascii_lower(step->name.at[i]));
        const struct path *word = try_path(lookup->imported, lookup->run, buf_span(&lower));
        bool is_word = word && word->count == 1 && word->at[0].kind == PATH_STEP_WORD;
        attr_id attr = attr_find(step->name);
        if (!is_word && (!attr || (step == path->at && path->count > 1)))
            return NULL;
        buf_text(&text, text.count ? "." : "");
        buf_add(&text, is_word ? buf_span(&lower) : span_of(attr_name(attr)));
    }
    return try_path(lookup->imported, lookup->run, buf_span(&text));
}

// The result of looking for the properties that a heading could mean.
struct property_spelling {
    struct arena *arena;
    span text;      // the path of the last one found
    bool ambiguous; // others were found too
    bool exact;     // some row has the property exactly as the heading spells it
};

static span property_path(struct arena *arena, span pset_name, span name) {
    struct buf text = {arena};
    buf_set_name(&text, pset_name);
    buf_char(&text, '.');
    buf_property_name(&text, name);
    return buf_span(&text);
}

static void add_spelling(struct property_spelling *spelling, span pset_name, span name) {
    span text = property_path(spelling->arena, pset_name, name);
    spelling->ambiguous |= spelling->text.len && !span_equal(text, spelling->text);
    spelling->text = text;
}

// Whether `step`, from the heading, could be what a spreadsheet or its user made of `name`.
static bool may_be_spelling_of(const struct heading_lookup *lookup, span name, span step) {
    struct damage_hints hints = {.guessed_encoding = lookup->imported->guessed_encoding};
    return span_equal_nocase(name, step) ||
           (!span_is_ascii(name) && classify_cell_change(name, step, hints) != CELL_EDITED);
}

// Whether two names differ at most in letter case, spaces, hyphens and underscores.
static bool are_similar(span a, span b) {
    for (size_t i = 0, j = 0;; i++, j++) {
        while (i < a.len && (a.at[i] == ' ' || a.at[i] == '_' || a.at[i] == '-'))
            i++;
        while (j < b.len && (b.at[j] == ' ' || b.at[j] == '_' || b.at[j] == '-'))
            j++;
        if (i == a.len || j == b.len || ascii_upper(a.at[i]) != ascii_upper(b.at[j]))
            return i == a.len && j == b.len;
    }
}

static void add_model_spellings(struct heading_lookup *lookup, const struct path *path, rec r,
                                struct property_spelling *spelling) {
    const struct model *model = lookup->run->model;
    held_pset_vec psets = {0};
    arena_reset(&lookup->scratch);
    object_psets(model, &lookup->scratch, r, &psets);
    EACH (const struct held_pset, held, psets) {
        span pset_name = model_text(model, &lookup->scratch, held->set, A_Name);
        bool is_meant = may_be_spelling_of(lookup, pset_name, path->at[0].name);
        if (!is_meant && !are_similar(pset_name, path->at[0].name))
            continue;
        EACH_REC (member, model, pset_members(model, held->set)) {
            span name = model_text(model, &lookup->scratch, member, A_Name);
            spelling->exact |=
                span_equal(pset_name, path->at[0].name) && span_equal(name, path->at[1].name);
            if (is_meant && may_be_spelling_of(lookup, name, path->at[1].name))
                add_spelling(spelling, pset_name, name);
            else if (!lookup->similar.len && are_similar(name, path->at[1].name))
                lookup->similar = property_path(lookup->run->arena, pset_name, name);
        }
    }
}

static void add_standard_spellings(const struct schema *schema, const struct path *path,
                                   struct property_spelling *spelling) {
    const struct standard_set *set;
    for (size_t i = 0; (set = standard_set_at(schema, i)); i++) {
        struct standard_set_info facts = standard_set_info(set);
        for (size_t p = 0; span_is_nocase(path->at[0].name, facts.name) && p < facts.property_count;
             p++)
            if (span_is_nocase(path->at[1].name, standard_property_at(set, p).name))
                add_spelling(spelling, span_of(facts.name),
                             span_of(standard_property_at(set, p).name));
    }
}

// The path of the property that a heading means, spelt as in the rows' records, or else as in the
// standard. NULL if neither has it.
static const struct path *restore_property_name(struct heading_lookup *lookup,
                                                const struct path *path) {
    struct property_spelling spelling = {lookup->run->arena};
    if (path->count != 2 || path->at[0].pattern || path->at[1].pattern)
        return NULL;
    EACH (const struct row_match, match, lookup->rows)
        if (is_filled(lookup, match))
            add_model_spellings(lookup, path, match->r, &spelling);
    if (!spelling.text.len)
        add_standard_spellings(lookup->run->model->schema, path, &spelling);
    lookup->ambiguous = spelling.ambiguous && !spelling.exact;
    if (spelling.exact || spelling.ambiguous)
        return path;
    return spelling.text.len ? try_path(lookup->imported, lookup->run, spelling.text) : NULL;
}

// A column such as Remarks is the user's own note, even though some unrelated class has an
// attribute of that name. PredefinedType always counts, since the types may have it.
static bool no_row_has_attribute(const struct heading_lookup *lookup, attr_id attr) {
    const struct model *model = lookup->run->model;
    EACH (const struct row_match, match, lookup->rows)
        if (schema_position(model->schema, model_class(model, match->r), attr) >= 0)
            return false;
    return attr != A_PredefinedType;
}

struct column_heading column_heading_read(struct sheet_import *imported, struct edit_run *run,
                                          struct path_reader *reader, row_match_vec rows,
                                          size_t column) {
    struct heading_lookup lookup = {imported, run, reader, rows, column, {run->model->diag}};
    struct column_heading heading =
        heading_parse(imported, run, sheet_cell(&imported->sheet, &imported->sheet.header, column));
    rec example = first_value_record(&lookup, heading.path);
    if (heading.path && example == NO_REC) {
        const struct path *other = restore_property_name(&lookup, heading.path);
        other = other ? other : restore_word_case(&lookup, heading.path);
        example = first_value_record(&lookup, other);
        // Material is also the name of an attribute, which elements lack.
        if (other && (example != NO_REC || heading.target != TARGET_ATTRIBUTE ||
                      (is_relation(path_target(other)) &&
                       no_row_has_attribute(&lookup, heading.path->at[0].attr))))
            use_path(&heading, other);
    }
    heading.ambiguous = lookup.ambiguous;
    if (heading.ambiguous || (heading.path && path_is_computed(run->model, heading.path)) ||
        (heading.path && heading.target == TARGET_ATTRIBUTE &&
         no_row_has_attribute(&lookup, heading.path->at[0].attr)))
        heading.target = TARGET_NONE;
    if (heading.target == TARGET_PROPERTY) {
        heading.example = example;
        heading.similar = example == NO_REC ? lookup.similar : NO_SPAN;
    }
    arena_free(&lookup.scratch);
    return heading;
}
