#include "stage/fix/repair.h"

#include "base/utf8.h"
#include "ifc/predefined_type.h"
#include "model/relations.h"
#include "step/lex/string_codec.h"

enum { LONGEST_LABEL = 255 };

struct planner {
    const struct repair_rules *rules;
    const struct model *model;
    struct reader *reader;
    struct arena *scratch;
    const struct record *record;
    struct predefined own;
    struct attribute item; // the record's PredefinedType attribute
    struct record type;    // an occurrence's type, if it has one
    struct predefined of_type;
};

static const struct setting nothing = {{"", 0}, {"", 0}};

// A label that the file already has is copied in the file's own spelling.
static struct setting copy_of(const struct planner *planner, value v, span source) {
    if (value_kind(v) != VALUE_STRING || label_is_blank(planner->model, planner->scratch, v))
        return nothing;
    struct buf line = {planner->scratch};
    buf_one_line(&line, v);
    return (struct setting){buf_span(&line), source};
}

bool is_fit_label(span text) {
    size_t characters = 0;
    uint32_t character;
    for (span rest = text; rest.len; characters++)
        if (!utf8_next(&rest, &character))
            return false;
    return characters <= LONGEST_LABEL && !text_is_blank(text);
}

static struct setting from_text(const struct planner *planner, span text, span source) {
    if (!is_fit_label(text))
        return nothing;
    struct buf encoded = {planner->scratch};
    string_encode(&encoded, text);
    return (struct setting){buf_span(&encoded), source};
}

static struct setting from_paths(const struct planner *planner) {
    for (size_t i = 0; i < planner->rules->sources.list.count; i++) {
        const struct path *path = planner->rules->sources.list.at[i];
        span text = path_cell(planner->reader, planner->scratch, path, planner->record->at, false);
        struct setting found = from_text(planner, text, path->text);
        if (found.fresh.len)
            return found;
    }
    return nothing;
}

// Revit's usual gap: the label that belongs on the type stands on each of its occurrences.
static struct setting from_occurrences(const struct planner *planner) {
    const struct model *model = planner->model;
    struct u32_slice occurrences = related(model, REL_OCCURRENCES, planner->record->at);
    value shared =
        occurrences.count ? model_attr(model, occurrences.at[0], A_ObjectType) : NO_VALUE;
    struct setting found = copy_of(planner, shared, SPAN("occurrences.ObjectType"));
    span text = model_decode(model, planner->scratch, shared);
    for (size_t i = 1; found.fresh.len && i < occurrences.count; i++) {
        value other = model_attr(model, occurrences.at[i], A_ObjectType);
        if (!span_equal(other, shared) &&
            !span_equal(model_decode(model, planner->scratch, other), text))
            return nothing;
    }
    return found;
}

static struct setting from_type_label(const struct planner *planner) {
    if (!value_is(planner->of_type.item, "USERDEFINED"))
        return nothing;
    attr_id label = schema_label(planner->model->schema, planner->type.cls);
    return copy_of(planner, planner->of_type.label,
                   label == A_ElementType
                       ? SPAN("type.ElementType")
                       : arena_format(planner->scratch, "type.%s", attr_name(label)));
}

static struct setting from_type_name(const struct planner *planner) {
    return copy_of(planner, record_attr(planner->model, &planner->type, A_Name), SPAN("type.Name"));
}

static struct setting from_name(const struct planner *planner) {
    return copy_of(planner, record_attr(planner->model, planner->record, A_Name), SPAN("Name"));
}

// Revit ends a name in the element's number, as in "Pipe Types:Steel:123456".
static struct setting from_name_less_number(const struct planner *planner) {
    struct setting name = from_name(planner);
    span text = model_decode(planner->model, planner->scratch, name.fresh);
    size_t digits = 0;
    while (digits < text.len && ascii_digit(text.at[text.len - 1 - digits]))
        digits++;
    if (!digits || digits == text.len || text.at[text.len - 1 - digits] != ':')
        return name;
    span stem = {text.at, text.len - digits - 1};
    struct buf cut = {planner->scratch};
    buf_add(&cut, (span){name.fresh.at, name.fresh.len - strlen(":'") - digits});
    buf_char(&cut, '\'');
    // The number may itself be written in escapes, which cannot be cut just anywhere.
    return span_equal(model_decode(planner->model, planner->scratch, buf_span(&cut)), stem)
               ? copy_of(planner, buf_span(&cut), name.source)
               : from_text(planner, stem, name.source);
}

static struct setting from_option(const struct planner *planner) {
    return from_text(planner, planner->rules->last_resort, SPAN("--label"));
}

static bool is_type(const struct planner *planner) {
    return schema_is_a(planner->model->schema, planner->record->cls, IfcTypeObject);
}

static struct setting find_label(const struct planner *planner) {
    typedef struct setting source_fn(const struct planner *);
    static source_fn *const for_types[] = {from_paths, from_occurrences, from_name, from_option,
                                           NULL};
    static source_fn *const for_occurrences[] = {
        from_paths, from_type_label, from_type_name, from_name_less_number, from_option, NULL};
    struct setting found = nothing;
    for (source_fn *const *source = is_type(planner) ? for_types : for_occurrences;
         *source && !found.fresh.len; source++)
        found = (*source)(planner);
    return found;
}

// The item that a text spells, whatever its letter case, spaces, hyphens and underscores.
static struct setting item_spelt(const struct planner *planner, span text, span source) {
    const struct schema *schema = planner->model->schema;
    type_id items = schema_underlying(schema, planner->item.type);
    for (size_t i = 0; i < schema_type(schema, items).count; i++) {
        const char *item = schema_item(schema, items, i), *letter = item;
        size_t at = 0;
        for (; at < text.len; at++) {
            letter += *letter == '_';
            if (*letter && ascii_upper(text.at[at]) == *letter)
                letter++;
            else if (!ascii_space(text.at[at]) && text.at[at] != '-' && text.at[at] != '_')
                break;
        }
        if (at == text.len && !*letter)
            return (struct setting){arena_format(planner->scratch, ".%s.", item), source};
    }
    return nothing;
}

static struct setting promoted(const struct planner *planner, struct setting label) {
    span text = model_decode(planner->model, planner->scratch, label.fresh);
    struct setting item = item_spelt(planner, text, label.source);
    return item_decides(item.fresh) && !value_is(item.fresh, "USERDEFINED") ? item : nothing;
}

// By buildingSMART's rule, an occurrence has no PredefinedType where its type has one.
static struct setting yielded_to_type(const struct planner *planner) {
    bool can_yield = item_decides(planner->of_type.item) && planner->item.optional &&
                     !planner->rules->keep_userdefined;
    return can_yield ? (struct setting){SPAN("$"), SPAN("type.PredefinedType")} : nothing;
}

static struct setting user_value_up(const struct planner *planner) {
    if (planner->rules->keep_userdefined)
        return nothing;
    struct setting item = item_spelt(planner, SPAN("NOTDEFINED"), SPAN("no label"));
    return item.fresh.len || !planner->item.optional
               ? item
               : (struct setting){SPAN("$"), SPAN("no label")};
}

static void close_gap(const struct planner *planner, struct repair *repair) {
    repair->item = yielded_to_type(planner);
    if (repair->item.fresh.len && !value_is(planner->of_type.item, "USERDEFINED"))
        return;
    repair->label = find_label(planner);
    if (repair->item.fresh.len)
        return;
    if (!repair->label.fresh.len)
        repair->item = user_value_up(planner);
    else if (planner->rules->promote && (repair->item = promoted(planner, repair->label)).fresh.len)
        repair->label = nothing;
    repair->gap_remains = !repair->item.fresh.len && !repair->label.fresh.len;
}

static bool same_item(value a, value b) {
    struct word word = value_word(a);
    return word.len && value_is(b, word.at);
}

// What --promote and --conflicts do to a record that has no gap.
static struct setting tidied(const struct planner *planner) {
    struct setting item = nothing;
    if (planner->rules->promote && value_is(planner->own.item, "USERDEFINED")) {
        attr_id label = schema_label(planner->model->schema, planner->record->cls);
        item = promoted(planner, (struct setting){planner->own.label, span_of(attr_name(label))});
    }
    bool repeats = item.fresh.len ? same_item(item.fresh, planner->of_type.item)
                                  : planner->rules->conflicts &&
                                        same_item(planner->own.item, planner->of_type.item);
    struct setting unset = repeats ? yielded_to_type(planner) : nothing;
    return unset.fresh.len ? unset : item;
}

struct repair plan_repair(const struct repair_rules *rules, const struct model *model,
                          struct reader *reader, struct arena *scratch,
                          const struct record *record) {
    struct repair repair = {nothing, nothing, record_has_gap(model, scratch, record)};
    if (!repair.had_gap && !rules->promote && !rules->conflicts)
        return repair;
    if (!record_is_whole(model, record)) {
        repair.gap_remains = repair.had_gap;
        return repair;
    }
    struct planner planner = {rules,   model,  reader,
                              scratch, record, record_predefined(model, record)};
    int position = schema_position(model->schema, record->cls, A_PredefinedType);
    planner.item = schema_attributes(model->schema, record->cls).at[position];
    planner.type = model_record(
        model, is_type(&planner) ? NO_REC : first_related(model, REL_TYPE, record->at));
    planner.of_type = record_is_whole(model, &planner.type)
                          ? record_predefined(model, &planner.type)
                          : (struct predefined){NO_VALUE, NO_VALUE};
    if (repair.had_gap)
        close_gap(&planner, &repair);
    else
        repair.item = tidied(&planner);
    return repair;
}
