#include "rules/findings.h"

#include "model/record_list.h"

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

struct finding finding_copy(struct arena *arena, const struct finding *finding) {
    struct finding copy = *finding;
    span *texts[] = {&copy.message, &copy.problem, &copy.expected,
                     &copy.remedy,  &copy.cause,   &copy.remedy_for_all};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        *texts[i] = arena_copy(arena, *texts[i]);
    copy.related = copy_related(arena, finding->related, finding->subject);
    return copy;
}

void findings_add(struct check *check, size_t rule, const struct finding_parts *parts) {
    struct findings *findings = check->findings;
    struct arena *arena = &findings->arena;
    if (!rule_on(check, rule) || !RESERVE(arena, &findings->list, 1))
        return;
    struct finding *finding = &findings->list.at[findings->list.count++];
    *finding = (struct finding){(uint32_t)(check->first_rule + rule), check->subject};
    if (!parts)
        return;
    finding->at = check->subject == NO_REC ? parts->at : NULL;
    compose_message(finding, arena, parts);
    if (!wants_detail(check, DETAIL_FULL))
        return;
    finding->cause = parts->cause ? arena_copy(arena, span_of(parts->cause)) : finding->problem;
    finding->related = copy_related(arena, parts->related, check->subject);
    if (parts->remedy_for_all)
        finding->remedy_for_all = arena_copy(arena, span_of(parts->remedy_for_all));
}
