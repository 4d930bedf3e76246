#include "stage/fix/repair.h"

#include "base/utf8.h"
#include "edit/record_builder.h"
#include "edit/user_value.h"
#include "ifc/predefined_type.h"
#include "model/relations.h"
#include "step/lex/string_codec.h"

struct repair_planner {
    const struct repair_options *options;
    const struct model *model;
    struct path_reader *reader;
    struct arena *scratch;
    const struct record *record;
    struct predefined own;
    struct attribute item; // the record's PredefinedType attribute
    struct record type;    // an occurrence's type; its `at` is NO_REC if there is none
    struct predefined of_type;
};

static const struct repair_value no_change = {{"", 0}, {"", 0}};

// A label that is in the file already is copied with the same escapes, and not encoded again.
static struct repair_value copy_of(const struct repair_planner *planner, value v, span source) {
    if (value_kind(v) != VALUE_STRING || label_is_blank(planner->model, planner->scratch, v))
        return no_change;
    struct buf line = {planner->scratch};
    buf_one_line(&line, v);
    return (struct repair_value){buf_span(&line), source};
}

bool is_valid_label(span text) {
    size_t characters = 0;
    uint32_t character;
    for (span rest = text; rest.len; characters++)
        if (!utf8_next(&rest, &character))
            return false;
    return characters <= LABEL_SIZE && !text_is_blank(text);
}

static struct repair_value from_text(const struct repair_planner *planner, span text, span source) {
    if (!is_valid_label(text))
        return no_change;
    return (struct repair_value){string_of(planner->scratch, text), source};
}

static struct repair_value from_paths(const struct repair_planner *planner) {
    for (size_t i = 0; i < planner->options->label_paths.list.count; i++) {
        const struct path *path = planner->options->label_paths.list.at[i];
        span text = path_cell(planner->reader, planner->scratch, path, planner->record->at, false);
        struct repair_value found = from_text(planner, text, path->text);
        if (found.encoded.len)
            return found;
    }
    return no_change;
}

// The ObjectType that all of a type's occurrences share. This is Revit's usual gap: it writes the
// label on each occurrence, and not on the type.
static struct repair_value from_occurrences(const struct repair_planner *planner) {
    const struct model *model = planner->model;
    struct u32_slice occurrences = related(model, REL_OCCURRENCES, planner->record->at);
    value shared =
        occurrences.count ? model_attr(model, occurrences.at[0], A_ObjectType) : NO_VALUE;
    struct repair_value found = copy_of(planner, shared, SPAN("occurrences.ObjectType"));
    span text = model_decode(model, planner->scratch, shared);
    for (size_t i = 1; found.encoded.len && i < occurrences.count; i++) {
        value other = model_attr(model, occurrences.at[i], A_ObjectType);
        if (!span_equal(other, shared) &&
            !span_equal(model_decode(model, planner->scratch, other), text))
            return no_change;
    }
    return found;
}

static struct repair_value from_type_label(const struct repair_planner *planner) {
    if (!value_is(planner->of_type.item, "USERDEFINED"))
        return no_change;
    attr_id label = schema_label(planner->model->schema, planner->type.cls);
    return copy_of(planner, planner->of_type.label,
                   label == A_ElementType
                       ? SPAN("type.ElementType")
                       : arena_format(planner->scratch, "type.%s", attr_name(label)));
}

static struct repair_value from_type_name(const struct repair_planner *planner) {
    return copy_of(planner, record_attr(planner->model, &planner->type, A_Name), SPAN("type.Name"));
}

static struct repair_value from_name(const struct repair_planner *planner) {
    return copy_of(planner, record_attr(planner->model, planner->record, A_Name), SPAN("Name"));
}

// Revit ends a name with the element's number, as in "Pipe Types:Steel:123456".
static struct repair_value from_name_without_number(const struct repair_planner *planner) {
    struct repair_value name = from_name(planner);
    span text = model_decode(planner->model, planner->scratch, name.encoded);
    size_t digits = 0;
    while (digits < text.len && ascii_digit(text.at[text.len - 1 - digits]))
        digits++;
    if (!digits || digits == text.len || text.at[text.len - 1 - digits] != ':')
        return name;
    span stem = {text.at, text.len - digits - 1};
    struct buf shortened = {planner->scratch};
    buf_add(&shortened, (span){name.encoded.at, name.encoded.len - strlen(":'") - digits});
    buf_char(&shortened, '\'');
    // Shorten the string as it is written, unless the number is inside an escape such as
    // \X2\...\X0\.
    return span_equal(model_decode(planner->model, planner->scratch, buf_span(&shortened)), stem)
               ? copy_of(planner, buf_span(&shortened), name.source)
               : from_text(planner, stem, name.source);
}

static struct repair_value from_option(const struct repair_planner *planner) {
    return from_text(planner, planner->options->default_label, SPAN("--label"));
}

static bool is_type(const struct repair_planner *planner) {
    return schema_is_a(planner->model->schema, planner->record->cls, IfcTypeObject);
}

static struct repair_value find_label(const struct repair_planner *planner) {
    typedef struct repair_value source_fn(const struct repair_planner *);
    static source_fn *const for_types[] = {from_paths, from_occurrences, from_name, from_option,
                                           NULL};
    static source_fn *const for_occurrences[] = {
        from_paths, from_type_label, from_type_name, from_name_without_number, from_option, NULL};
    struct repair_value found = no_change;
    for (source_fn *const *source = is_type(planner) ? for_types : for_occurrences;
         *source && !found.encoded.len; source++)
        found = (*source)(planner);
    return found;
}

// The item of the record's PredefinedType enumeration that a text matches, ignoring letter case,
// spaces, hyphens and underscores: `Rigid segment` is RIGIDSEGMENT.
static struct repair_value item_matching(const struct repair_planner *planner, span text,
                                         span source) {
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
            return (struct repair_value){arena_format(planner->scratch, ".%s.", item), source};
    }
    return no_change;
}

// For --promote: the standard item that a label stands for, if any.
static struct repair_value promoted(const struct repair_planner *planner,
                                    struct repair_value label) {
    span text = model_decode(planner->model, planner->scratch, label.encoded);
    struct repair_value item = item_matching(planner, text, label.source);
    return item_decides(item.encoded) && !value_is(item.encoded, "USERDEFINED") ? item : no_change;
}

// By buildingSMART's rule OJT001, an occurrence leaves PredefinedType unset if its type has one.
static struct repair_value unset_for_type(const struct repair_planner *planner) {
    bool can_unset = item_decides(planner->of_type.item) && planner->item.optional &&
                     !planner->options->keep_userdefined;
    return can_unset ? (struct repair_value){SPAN("$"), SPAN("type.PredefinedType")} : no_change;
}

// With no label to be found, PredefinedType becomes NOTDEFINED; or is unset, if its enumeration has
// no such item.
static struct repair_value without_label(const struct repair_planner *planner) {
    if (planner->options->keep_userdefined)
        return no_change;
    struct repair_value item = item_matching(planner, SPAN("NOTDEFINED"), SPAN("no label"));
    return item.encoded.len || !planner->item.optional
               ? item
               : (struct repair_value){SPAN("$"), SPAN("no label")};
}

static void close_gap(const struct repair_planner *planner, struct repair *repair) {
    repair->item = unset_for_type(planner);
    if (repair->item.encoded.len && !value_is(planner->of_type.item, "USERDEFINED"))
        return;
    repair->label = find_label(planner);
    if (repair->item.encoded.len)
        return;
    if (!repair->label.encoded.len)
        repair->item = without_label(planner);
    else if (planner->options->promote &&
             (repair->item = promoted(planner, repair->label)).encoded.len)
        repair->label = no_change;
    repair->gap_remains = !repair->item.encoded.len && !repair->label.encoded.len;
}

static bool same_item(value a, value b) {
    struct value_word word = value_word(a);
    return word.len && value_is(b, word.at);
}

// What --promote and --conflicts do to a record that has no gap.
static struct repair_value other_change(const struct repair_planner *planner) {
    struct repair_value item = no_change;
    if (planner->options->promote && value_is(planner->own.item, "USERDEFINED")) {
        attr_id label = schema_label(planner->model->schema, planner->record->cls);
        item =
            promoted(planner, (struct repair_value){planner->own.label, span_of(attr_name(label))});
    }
    bool repeats = item.encoded.len ? same_item(item.encoded, planner->of_type.item)
                                    : planner->options->conflicts &&
                                          same_item(planner->own.item, planner->of_type.item);
    struct repair_value unset = repeats ? unset_for_type(planner) : no_change;
    return unset.encoded.len ? unset : item;
}

struct repair plan_repair(const struct repair_options *options, const struct model *model,
                          struct path_reader *reader, struct arena *scratch,
                          const struct record *record) {
    struct repair repair = {no_change, no_change, record_has_gap(model, scratch, record)};
    if (!repair.had_gap && !options->promote && !options->conflicts)
        return repair;
    struct record_builder builder;
    if (!builder_from_record(&builder, model->schema, record)) {
        repair.gap_remains = repair.had_gap;
        return repair;
    }
    attr_id label = schema_label(model->schema, record->cls);
    struct repair_planner planner = {options, model, reader, scratch, record};
    planner.own =
        (struct predefined){builder_get(&builder, A_PredefinedType), builder_get(&builder, label)};
    planner.item = *builder_attribute(&builder, A_PredefinedType);
    planner.type = model_record(
        model, is_type(&planner) ? NO_REC : first_related(model, REL_TYPE, record->at));
    planner.of_type = record_has_all_attributes(model, &planner.type)
                          ? record_predefined(model, &planner.type)
                          : (struct predefined){NO_VALUE, NO_VALUE};
    if (repair.had_gap)
        close_gap(&planner, &repair);
    else
        repair.item = other_change(&planner);
    if (repair.label.encoded.len)
        builder_set(&builder, label, repair.label.encoded);
    if (repair.item.encoded.len)
        builder_set(&builder, A_PredefinedType, repair.item.encoded);
    if (repair.label.encoded.len || repair.item.encoded.len)
        repair.text = builder_text(&builder, scratch);
    return repair;
}
