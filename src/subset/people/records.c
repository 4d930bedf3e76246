// Blanks the persons, organisations and addresses of a model.
#include "subset/people/people.h"

#include "model/mutate.h"

enum { MOST_NAMES = 6 };

static const struct people_class {
    class_id cls;
    attr_id needed; // a WHERE rule wants one of several attributes, so this one becomes ''
    attr_id names[MOST_NAMES]; // what could give a person away elsewhere, unlike a title or a town
} people_classes[] = {
    {IfcPerson, A_FamilyName, {A_ID, A_Identification, A_FamilyName, A_GivenName, A_MiddleNames}},
    {IfcOrganization, A_Name, {A_ID, A_Identification, A_Name}},
    {IfcPostalAddress, A_Country, {A_AddressLines}},
    {IfcTelecomAddress,
     A_PagerNumber,
     {A_TelephoneNumbers, A_FacsimileNumbers, A_ElectronicMailAddresses, A_MessagingIDs}},
};

static bool holds_name(const struct people_class *kind, attr_id attr) {
    for (size_t i = 0; i < MOST_NAMES; i++)
        if (kind->names[i] == attr)
            return true;
    return false;
}

static bool holds_text(value v) {
    value string;
    return next_string(&v, &string);
}

// `attribute` is NULL if the record has too few or too many, so that none can be told by name.
static value blank_value(const struct people_class *kind, const struct attribute *attribute,
                         value old) {
    if (!attribute)
        return !holds_text(old) ? old : value_kind(old) == VALUE_LIST ? SPAN("('')") : SPAN("''");
    if (attribute->name == kind->needed)
        return SPAN("''");
    // USERDEFINED needs the label that is blanked.
    return holds_text(old) || value_is(old, "USERDEFINED") ? SPAN("$") : old;
}

// The record is written afresh, so that its comments go too.
static void blank_record(struct model *model, struct name_search *names, struct arena *scratch,
                         const struct people_class *kind, rec r, bool is_vendor) {
    struct record record = model_record(model, r);
    struct attributes attributes = schema_attributes(model->schema, record.cls);
    bool is_whole = record_has_all_attributes(model, &record);
    struct buf text = {scratch};
    buf_one_line(&text, span_between(record.text.at, record.args.at));
    buf_char(&text, '(');
    size_t position = 0;
    EACH_ITEM (old, record.args) {
        const struct attribute *attribute = is_whole ? &attributes.at[position] : NULL;
        span rest = !attribute || holds_name(kind, attribute->name) ? old : NO_SPAN;
        for (value string; next_string(&rest, &string);)
            name_search_add(names, model_decode(model, scratch, string), is_vendor);
        buf_text(&text, position++ ? "," : "");
        buf_one_line(&text, blank_value(kind, attribute, old));
    }
    buf_text(&text, ");");
    if (!span_equal(buf_span(&text), record.text))
        model_replace_text(model, r, buf_span(&text));
}

void people_blank(struct model *model, struct name_search *names) {
    struct arena lists = {model->diag}, scratch = {model->diag};
    struct hash_table vendors = {0};
    rec_vec applications = model_list(model, &lists, IfcApplication);
    EACH (const rec, application, applications)
        hash_set(&vendors, &lists, model_ref(model, *application, A_ApplicationDeveloper), 1);
    for (size_t i = 0; i < COUNT_OF(people_classes); i++) {
        rec_vec list = model_list(model, &lists, people_classes[i].cls);
        EACH (const rec, r, list) {
            blank_record(model, names, &scratch, &people_classes[i], *r,
                         hash_get(&vendors, *r) != NOT_FOUND);
            arena_reset(&scratch);
        }
    }
    arena_free(&scratch);
    arena_free(&lists);
    people_blank_header(model, names);
}
