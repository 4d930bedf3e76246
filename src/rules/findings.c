#include "rules/findings.h"

#include "model/record_list.h"
#include "network/ports.h"

void findings_clear(struct findings *findings) {
    arena_reset(&findings->arena);
    *findings = (struct findings){findings->arena, findings->detail};
}

// Joins the parts into one text, and points each part of the finding into that.
static void compose_message(struct finding *finding, struct arena *arena,
                            const struct finding_parts *parts) {
    static const char separator[] = {';', ' '};
    const char *texts[] = {parts->problem, parts->expected, parts->remedy};
    span *copies[] = {&finding->problem, &finding->expected, &finding->remedy};
    size_t room = 0, len = 0;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        *copies[i] = texts[i] ? span_of(texts[i]) : NO_SPAN;
        room += copies[i]->len + sizeof separator;
    }
    char *message = NEW_ARRAY(arena, char, room);
    for (size_t i = 0; message && i < COUNT_OF(texts); i++) {
        if (!copies[i]->len)
            continue;
        if (len) {
            memcpy(message + len, separator, sizeof separator);
            len += sizeof separator;
        }
        copies[i]->at = memcpy(message + len, copies[i]->at, copies[i]->len);
        len += copies[i]->len;
    }
    finding->message = (span){message, size_min(len, MAX_MESSAGE_LENGTH)};
}

static struct u32_slice copy_related(struct arena *arena, struct u32_slice given, rec subject) {
    rec_vec copy = {0};
    EACH (const rec, r, given)
        if (*r != subject)
            rec_vec_add(arena, &copy, *r);
    rec_vec_sort_unique(&copy, 0);
    return (struct u32_slice){copy.at, copy.count};
}

// The first of the records that is an object or a type, where a port stands for its owner.
static rec first_element(const struct model *model, struct u32_slice records) {
    EACH (const rec, r, records) {
        struct u32_slice owners = {0};
        if (model_is_a(model, *r, IfcPort))
            owners = port_elements(model, *r);
        if (owners.count)
            return owners.at[0];
        // These are the kinds of IfcObjectDefinition, a class that the oldest schemas lack.
        if (model_is_a(model, *r, IfcObject) || model_is_a(model, *r, IfcTypeObject) ||
            model_is_a(model, *r, IfcContext))
            return *r;
    }
    return NO_REC;
}

static rec find_element(const struct model *model, const struct finding *finding) {
    rec element = first_element(model, RECORDS(finding->subject));
    if (element == NO_REC)
        element = first_element(model, finding->related);
    if (element == NO_REC && model_is_a(model, finding->subject, IfcPropertySetDefinition))
        element = first_element(model, related(model, REL_PSET_OWNERS, finding->subject));
    return element;
}

void findings_add(struct check *check, size_t rule, const struct finding_parts *parts) {
    struct findings *findings = check->findings;
    struct arena *arena = &findings->arena;
    if (!rule_on(check, rule) || !RESERVE(arena, &findings->list, 1))
        return;
    struct finding *finding = &findings->list.at[findings->list.count++];
    *finding =
        (struct finding){(uint32_t)(check->first_rule + rule), check->subject, .element = NO_REC};
    if (!parts)
        return;
    finding->at = check->subject == NO_REC ? parts->at : NULL;
    compose_message(finding, arena, parts);
    if (!wants_detail(check, DETAIL_FULL))
        return;
    finding->cause = parts->cause ? arena_copy(arena, span_of(parts->cause)) : finding->problem;
    finding->related = copy_related(arena, parts->related, check->subject);
    finding->element = find_element(check->model, finding);
}
