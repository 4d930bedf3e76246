#include "rules/message_text.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/number.h"
#include "ifc/global_id.h"

enum { MAX_EXCERPT_LENGTH = 60 };

const char *phrase(struct check *check, const char *format, ...) {
    if (!wants_detail(check, DETAIL_MESSAGE))
        return "";
    char text[MAX_MESSAGE_LENGTH + 1];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    return arena_copy(check->scratch, span_of(text)).at;
}

const char *mention(struct check *check, rec r) {
    if (!wants_detail(check, DETAIL_MESSAGE))
        return "";
    struct buf text = {check->scratch};
    span name = model_class_name(check->model, r);
    buf_char(&text, '#');
    buf_unsigned(&text, model_id(check->model, r));
    if (name.len) {
        buf_char(&text, ' ');
        buf_add(&text, name);
    }
    return buf_string(&text);
}

const char *excerpt(struct check *check, span text) {
    struct buf cut = {check->scratch};
    size_t len = size_min(text.len, MAX_EXCERPT_LENGTH);
    while (len && len < text.len && (text.at[len] & 0xC0) == 0x80) // inside a UTF-8 character
        len--;
    buf_add(&cut, (span){text.at, len});
    if (len < text.len)
        buf_text(&cut, "...");
    return buf_string(&cut);
}

const char *query_of(struct check *check, rec r) {
    span guid = model_text(check->model, check->scratch, r, A_GlobalId);
    struct buf text = {check->scratch};
    if (!global_id_problem(guid)) {
        buf_add(&text, guid);
    } else {
        buf_char(&text, '#');
        buf_unsigned(&text, model_id(check->model, r));
    }
    return buf_string(&text);
}

const char *set_command(struct check *check, rec r, const char *assignment) {
    return phrase(check, "`ifcsift set '%s' %s`", query_of(check, r), assignment);
}

const char *millimetres(struct check *check, double metres) {
    struct buf text = {check->scratch};
    buf_decimal(&text, metres * 1000, 5);
    buf_text(&text, " mm");
    return buf_string(&text);
}

void choices_add(struct choice_list *choices, const char *choice) {
    for (size_t i = 0; i < size_min(choices->count, MAX_CHOICES_NAMED); i++)
        if (strcmp(choices->at[i], choice) == 0)
            return;
    if (choices->count < MAX_CHOICES_NAMED)
        choices->at[choices->count] = choice;
    choices->count++;
}

const char *choices_text(struct check *check, const struct choice_list *choices) {
    struct buf text = {check->scratch};
    for (size_t i = 0; i < size_min(choices->count, MAX_CHOICES_NAMED); i++) {
        buf_text(&text, !i ? "" : i + 1 == choices->count ? " or " : ", ");
        buf_text(&text, choices->at[i]);
    }
    buf_text(&text, choices->count > MAX_CHOICES_NAMED ? ", ..." : "");
    return buf_string(&text);
}
