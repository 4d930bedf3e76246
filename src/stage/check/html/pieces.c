#include "stage/check/html/sections.h"

#include <inttypes.h>

#include "format/markup_write.h"

rec_vec html_rule_order(const struct html_model *model) {
    const struct rule_catalogue *catalogue = model->file->catalogue;
    struct arena *arena = &model->file->arena;
    struct bits listed = bits_new(arena, catalogue->rules.count);
    rec_vec order = {0};
    for (size_t i = 0; i < catalogue->rules.count; i++)
        if (catalogue->rules.at[i].rule.specification && model->file->on[i] &&
            bits_add_atomic(listed, i))
            PUSH(arena, &order, (uint32_t)i);
    EACH (const struct cause, cause, model->causes->list) {
        size_t i = (size_t)(cause->listed - catalogue->rules.at);
        if (bits_add_atomic(listed, i))
            PUSH(arena, &order, (uint32_t)i);
    }
    return order;
}

void html_number(struct buf *page, uint64_t number) {
    uint64_t unit = 1;
    while (number >= 10000 && number / unit >= 1000)
        unit *= 1000;
    buf_unsigned(page, number / unit);
    while (unit /= 1000)
        buf_format(page, "&#8239;%03" PRIu64, number / unit % 1000);
}

void html_count(struct buf *page, uint64_t count, const char *noun) {
    html_number(page, count);
    buf_format(page, " %s%s", noun, plural(count));
}

// Whether the text starts with a word of English, as against a name such as author_1 or myPset.
static bool starts_with_word(span text) {
    size_t len = 0;
    while (len < text.len && text.at[len] >= 'a' && text.at[len] <= 'z')
        len++;
    return len && (len == text.len || text.at[len] == ' ' || text.at[len] == ',');
}

void html_sentence(struct buf *page, span text) {
    if (starts_with_word(text)) {
        buf_char(page, ascii_upper(*text.at));
        text = (span){text.at + 1, text.len - 1};
    }
    while (text.len) {
        const char *end = span_end(text), *open = memchr(text.at, '`', text.len);
        const char *close = open ? memchr(open + 1, '`', (size_t)(end - open - 1)) : NULL;
        buf_markup(page, span_between(text.at, close ? open : end));
        if (close)
            buf_markup_between(page, "<code>", span_between(open + 1, close), "</code>");
        text = span_between(close ? close + 1 : end, end);
    }
}

const char *html_rule_status(const struct html_model *model, size_t rule) {
    const struct checked_file *file = model->file;
    const struct rule *about = &file->catalogue->rules.at[rule].rule;
    if (!about->specification)
        return severity_name(about->severity);
    if (!file->tallies[rule].checked)
        return "skipped";
    return file->counts[rule] ? "failed" : file->known[rule] ? "known" : "passed";
}

void html_badge(struct buf *page, const char *status) {
    buf_format(page, "<span class=\"badge %s\">%s</span>", status, status);
}
