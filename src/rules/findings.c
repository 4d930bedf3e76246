#include "rules/findings.h"

#include <stdarg.h>
#include <stdio.h>

enum { LONGEST_MESSAGE = 1024, LONGEST_EXCERPT = 60 };

void findings_clear(struct findings *findings) {
    arena_reset(&findings->arena);
    *findings = (struct findings){findings->arena, .count_only = findings->count_only};
}

static void add(struct check *check, size_t rule, struct finding finding, const char *format,
                va_list args) PRINTF(4, 0);

static void add(struct check *check, size_t rule, struct finding finding, const char *format,
                va_list args) {
    struct findings *findings = check->findings;
    if (!rule_on(check, rule))
        return;
    finding.rule = (uint32_t)(check->first_rule + rule);
    finding.message = NO_SPAN;
    if (!findings->count_only) {
        char message[LONGEST_MESSAGE];
        vsnprintf(message, sizeof message, format, args);
        finding.message = arena_copy(&findings->arena, span_of(message));
    }
    PUSH(&findings->arena, &findings->list, finding);
}

void report(struct check *check, size_t rule, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add(check, rule, (struct finding){check->subject}, format, args);
    va_end(args);
}

void report_at(struct check *check, size_t rule, const char *at, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add(check, rule, (struct finding){NO_REC, .at = at}, format, args);
    va_end(args);
}

const char *mention(struct check *check, rec r) {
    if (check->findings->count_only)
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
    size_t len = size_min(text.len, LONGEST_EXCERPT);
    while (len && len < text.len && (text.at[len] & 0xC0) == 0x80) // inside a character
        len--;
    buf_add(&cut, (span){text.at, len});
    if (len < text.len)
        buf_text(&cut, "...");
    return buf_string(&cut);
}
