// Blanks a header's author, organisation, authorisation and file path. Its comments go too, since
// exporters write the computer's name and the user's folder there.
#include "subset/people/people.h"

#include "base/utf8.h"
#include "step/header_trailer.h"
#include "step/lex/statement.h"
#include "step/lex/string_codec.h"
#include "step/writer.h"

// The attributes of FILE_NAME.
enum {
    PATH,
    TIME_STAMP,
    AUTHOR,
    ORGANIZATION,
    PREPROCESSOR,
    ORIGINATING_SYSTEM,
    AUTHORIZATION,
    FIELDS
};

// A comment that has its lines to itself goes with its last line end.
static void add_without_comments(struct buf *text, span source) {
    for (const char *at = source.at, *end = span_end(source), *next; at < end; at = next) {
        next = skip_string_comment_or_byte(at, end);
        if (!at_comment(at, end)) {
            buf_add(text, span_between(at, next));
        } else if (!text->count || is_break(text->at[text->count - 1])) {
            next += next < end && *next == '\r';
            next += next < end && *next == '\n';
        }
    }
}

// The folder after `Users` or `home` is named after its user.
static void add_user_names(struct name_search *names, span text) {
    span folder = NO_SPAN;
    const char *start = text.at;
    for (const char *c = text.at; c < span_end(text); c++) {
        if (*c != '/' && *c != '\\')
            continue;
        if (c > start && (span_is_nocase(folder, "Users") || span_is(folder, "home")))
            name_search_add(names, span_between(start, c), false);
        folder = c > start ? span_between(start, c) : folder;
        start = c + 1;
    }
}

// A file's bare name is often the project's, and no secret.
static void add_names(const struct model *model, struct name_search *names, value field,
                      bool is_path) {
    for (value string; next_string(&field, &string);) {
        span text = model_decode(model, names->arena, string);
        if (!is_path || memchr(text.at, '/', text.len) || memchr(text.at, '\\', text.len))
            name_search_add(names, text, false);
        add_user_names(names, text);
    }
}

// With too few or too many fields, there is no telling which is which, so only the time stays.
static void add_blank_fields(const struct model *model, struct name_search *names, struct buf *text,
                             value fields) {
    bool is_whole = value_count(fields) == FIELDS;
    size_t position = 0;
    value kept[FIELDS] = {SPAN("''"), SPAN("''"), SPAN("('')"), SPAN("('')"),
                          SPAN("''"), SPAN("''"), SPAN("''")};
    EACH_ITEM (field, fields) {
        bool is_program = position == PREPROCESSOR || position == ORIGINATING_SYSTEM;
        if (position == TIME_STAMP || (is_program && is_whole))
            kept[position] = field;
        else if (!is_program)
            add_names(model, names, field, position == PATH);
        position++;
    }
    for (size_t i = 0; i < FIELDS; i++) {
        buf_char(text, i ? ',' : '(');
        buf_one_line(text, kept[i]);
    }
    buf_char(text, ')');
}

// Nothing in a damaged header can be trusted to be what it seems, so it is replaced whole.
static void add_new_header(const struct model *model, struct name_search *names, struct buf *text,
                           span old) {
    span line_end = line_end_of(old);
    buf_format(text, "ISO-10303-21;%.*sHEADER;%.*sFILE_DESCRIPTION((''),'2;1');%.*sFILE_NAME",
               SPAN_ARG(line_end), SPAN_ARG(line_end), SPAN_ARG(line_end));
    add_blank_fields(model, names, &(struct buf){text->arena}, header_entity(old, "FILE_NAME"));
    add_blank_fields(model, names, text, NO_VALUE);
    buf_format(text, ";%.*sFILE_SCHEMA(('%s'));%.*sENDSEC;%.*sDATA;%.*s", SPAN_ARG(line_end),
               schema_name(model->schema), SPAN_ARG(line_end), SPAN_ARG(line_end),
               SPAN_ARG(line_end));
}

static void add_blanked_header(const struct model *model, struct name_search *names,
                               struct buf *text, span old) {
    const char *copied = old.at, *end = span_end(old);
    for (struct statement next = read_statement(without_bom(old).at, end); !next.error;
         next = read_statement(span_end(next.text), end)) {
        value fields = header_entity(next.text, "FILE_NAME");
        if (!fields.len)
            continue;
        add_without_comments(text, span_between(copied, fields.at));
        add_blank_fields(model, names, text, fields);
        copied = span_end(fields);
    }
    add_without_comments(text, span_between(copied, end));
}

void people_blank_header(struct model *model, struct name_search *names) {
    span old = model_header(model);
    struct buf text = {&model->overlay.arena};
    add_user_names(names, old);
    if (model->source->header_damage.problem && !model->overlay.header.len)
        add_new_header(model, names, &text, old);
    else
        add_blanked_header(model, names, &text, old);
    if (!span_equal(buf_span(&text), old))
        model->overlay.header = buf_span(&text);
}
