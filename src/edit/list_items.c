#include "edit/list_items.h"

#define SEPARATOR ", "
enum { SEPARATOR_SIZE = sizeof SEPARATOR - 1 };
enum { MOST_PIECES = 32 }; // of an item that holds separators, and is looked for in the text

struct list_splitter {
    const struct user_value *input;
    struct names known; // the old items, and the choices
    bool has_quotes;    // some item was in quotes
};

bool holds_item_separator(span text) {
    return text.len && memmem(text.at, text.len, SEPARATOR, SEPARATOR_SIZE);
}

// The start of the text, up to the first separator that lies at or after `from`.
static span up_to_separator(span text, size_t from) {
    const char *end =
        from < text.len ? memmem(text.at + from, text.len - from, SEPARATOR, SEPARATOR_SIZE) : NULL;
    return end ? span_between(text.at, end) : text;
}

// What follows an item and its separator; a NULL span after the last item.
static span after_item(span text, span item) {
    return item.len < text.len ? span_between(span_end(item) + SEPARATOR_SIZE, span_end(text))
                               : (span){0};
}

// The longest of the names that is the text's first item; or empty.
static span longest_known(const struct names *names, span text) {
    span found = NO_SPAN, item = up_to_separator(text, 0);
    for (size_t i = 0; names && names->texts.count && i < MOST_PIECES; i++) {
        if (names_find(names, item) != NOT_FOUND)
            found = item;
        if (item.len == text.len)
            break;
        item = up_to_separator(text, item.len + SEPARATOR_SIZE);
    }
    return found;
}

// The text's first item with its quotes, if it is in quotes; else empty.
static span quoted_item(span text) {
    const char *close = span_starts(text, "\"") ? memchr(text.at + 1, '"', text.len - 1) : NULL;
    span rest = close ? span_between(close + 1, span_end(text)) : NO_SPAN;
    return close && (!rest.len || span_starts(rest, SEPARATOR)) ? span_between(text.at, rest.at)
                                                                : NO_SPAN;
}

static span take_item(struct list_splitter *splitter, span *rest) {
    span item = longest_known(&splitter->known, *rest);
    if (!item.len)
        item = longest_known(splitter->input->whole_items, *rest);
    span quoted = item.len ? NO_SPAN : quoted_item(*rest);
    if (!item.len)
        item = quoted.len ? quoted : up_to_separator(*rest, 0);
    *rest = after_item(*rest, item);
    splitter->has_quotes |= quoted.len > 0;
    return quoted.len ? (span){quoted.at + 1, quoted.len - 2} : item;
}

// An old item such as `Hall, east` that is gone, though a piece of it is among the new items, as in
// `Hall, west`; or empty.
static span find_edited_item(struct value_parser *parser, const struct list_splitter *splitter,
                             value old, user_value_vec items) {
    struct names now = {0};
    EACH_ITEM (v, old) {
        span item = model_decode(parser->model, parser->arena, v);
        if (!holds_item_separator(item))
            continue;
        for (size_t i = now.texts.count ? items.count : 0; i < items.count; i++)
            names_add(&now, parser->arena, items.at[i].text);
        if (items.count < 2 || names_find(&now, item) != NOT_FOUND)
            continue;
        for (span rest = item, piece; rest.at; rest = after_item(rest, piece)) {
            piece = up_to_separator(rest, 0);
            if (names_find(&now, piece) != NOT_FOUND &&
                names_find(&splitter->known, piece) == NOT_FOUND)
                return item;
        }
    }
    return NO_SPAN;
}

bool split_items(struct value_parser *parser, const struct user_value *input, value old,
                 value choices, user_value_vec *items) {
    struct list_splitter splitter = {input};
    const value lists[] = {old, choices};
    bool may_split = holds_item_separator(input->text) || span_starts(input->text, "\"");
    for (size_t i = 0; may_split && i < COUNT_OF(lists); i++)
        EACH_ITEM (v, lists[i])
            names_add(&splitter.known, parser->arena,
                      model_decode(parser->model, parser->arena, v));
    *items = (user_value_vec){0};
    for (span rest = input->text.at ? input->text : NO_SPAN; rest.at;) {
        struct user_value item = *input;
        item.text = take_item(&splitter, &rest);
        if (!PUSH(parser->arena, items, item))
            return false;
    }
    span edited = splitter.has_quotes ? NO_SPAN : find_edited_item(parser, &splitter, old, *items);
    return !edited.len ||
           reject_input(parser,
                        "has the item '%.*s', so it is not clear where the new items end: put "
                        "them in double quotes, as in \"a, b\", \"c\"",
                        SPAN_ARG(edited));
}
