#include "format/csv_write.h"

static bool is_one_of(char c, const char *set) {
    return c && strchr(set, c);
}

bool csv_needs_guard(span text) {
    size_t at = 0;
    while (at < text.len && text.at[at] == '\'')
        at++;
    if (at < text.len && is_one_of(text.at[at], "\t\r"))
        return true;
    while (at < text.len && ascii_space(text.at[at]))
        at++;
    return at < text.len && is_one_of(text.at[at], "=+-@");
}

void csv_cell(struct buf *buf, span text, char separator, bool guard) {
    bool quoted = false;
    for (size_t i = 0; i < text.len; i++) {
        char c = text.at[i];
        quoted |= c == separator || c == '"' || c == '\n' || c == '\r';
    }
    if (quoted)
        buf_char(buf, '"');
    if (guard && csv_needs_guard(text))
        buf_char(buf, '\'');
    if (!quoted) {
        buf_add(buf, text);
        return;
    }
    for (size_t i = 0; i < text.len; i++) {
        if (text.at[i] == '"')
            buf_char(buf, '"');
        buf_char(buf, text.at[i]);
    }
    buf_char(buf, '"');
}
