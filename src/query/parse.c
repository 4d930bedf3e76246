// Parses the text of a query.
#include "query/query.h"

#include "base/number.h"
#include "ifc/global_id.h"

#define SPACES " \t\n\r\f\v"
#define NAME_STOPS SPACES ",.=<>*!+"

static struct facet *add_facet(struct query *query, struct group_of_facets *group,
                               struct facet facet) {
    struct arena *arena = &query->owner->arena;
    struct facet *added = NEW(arena, struct facet);
    if (!added || !PUSH(arena, &group->facets, added))
        return NULL;
    *added = facet;
    added->number = query->facet_count++;
    return added;
}

static struct facet *listed_facet(struct query *query, enum facet_kind kind) {
    struct facet **listed = &query->listed[kind == FACET_IDS];
    if (!*listed) {
        struct group_of_facets group = {START_EMPTY};
        *listed = add_facet(query, &group, (struct facet){kind, EFFECT_ADD});
        PUSH(&query->owner->arena, &query->groups, group);
    }
    return *listed;
}

bool query_add_guid(struct query *query, span guid) {
    struct facet *facet = listed_facet(query, FACET_GUIDS);
    return facet && names_add(&facet->guids, &query->owner->arena, guid) != NOT_FOUND;
}

struct parser {
    struct query *query;
    struct arena *arena;
    struct cursor cursor;
    struct group_of_facets group;
};

// The facet that a GlobalId or an id joins. A run of them is one facet.
static struct facet *list_for(struct parser *parser, struct facet facet) {
    struct group_of_facets *group = &parser->group;
    if (!group->facets.count && facet.effect == EFFECT_ADD && cursor_peek(&parser->cursor) != ',')
        return listed_facet(parser->query, facet.kind);
    struct facet *last = group->facets.count ? group->facets.at[group->facets.count - 1] : NULL;
    if (last && last->kind == facet.kind && last->effect == facet.effect)
        return last;
    return add_facet(parser->query, group, facet);
}

static bool parse_id(struct parser *parser, struct facet facet) {
    struct cursor *cursor = &parser->cursor;
    span digits = cursor_until(cursor, NAME_STOPS);
    uint64_t id;
    if (looks_like_global_id(digits))
        return cursor_fail(cursor, facet.place.at, "a GlobalId is written without #");
    if (!parse_unsigned(digits, &id))
        return cursor_fail(cursor, digits.at, "expected the number of a record, as in #123");
    facet.kind = FACET_IDS;
    struct facet *list = list_for(parser, facet);
    return list && hash_set(&list->ids, parser->arena, id, 1) &&
           PUSH(parser->arena, &list->id_list, id);
}

// A class, a short name or a GlobalId.
static bool parse_word(struct parser *parser, struct facet facet, span word) {
    if (ascii_digit(word.at[0])) {
        if (!looks_like_global_id(word))
            return cursor_fail(&parser->cursor, word.at,
                               "not a GlobalId, which has 22 characters (single quotes keep a $ "
                               "from the shell); a record's number is written #123");
        facet.kind = FACET_GUIDS;
        struct facet *list = list_for(parser, facet);
        return list && names_add(&list->guids, parser->arena, word) != NOT_FOUND;
    }
    facet.kind = FACET_CLASS;
    facet.name = word;
    return add_facet(parser->query, &parser->group, facet);
}

// IfcOpenShell once wrote .IfcWall[Name="x"] | .IfcSlab.
static bool refuse_retired(struct parser *parser) {
    struct cursor *cursor = &parser->cursor;
    struct buf fresh = {parser->arena};
    bool quoted = false;
    for (const char *at = cursor->text.at; *at; at++) {
        quoted ^= *at == '"';
        bool starts_class = at[0] == '.' && ascii_upper(at[1]) == 'I' &&
                            (at == cursor->text.at || strchr(" |&,+", at[-1]));
        if (quoted || (!starts_class && !strchr("[]|", *at)))
            buf_char(&fresh, *at);
        else
            buf_text(&fresh, *at == '[' ? ", " : *at == '|' ? "+" : "");
    }
    return cursor_fail(cursor, cursor->at, "this is IfcOpenShell's retired syntax; write: %s",
                       buf_string(&fresh));
}

// After `query:`, a path may be quoted as a whole.
static struct path *parse_query_path(struct parser *parser) {
    struct cursor *cursor = &parser->cursor, ahead = *cursor;
    span text;
    if (cursor_peek(&ahead) != '"' || !cursor_quoted(&ahead, &text) || !at_operator(&ahead))
        return cursor_path(cursor, NAME_STOPS);
    *cursor = ahead;
    struct cursor inside = cursor_start(cursor->owner, cursor->origin, cursor->line, text);
    struct path *path = cursor_path(&inside, ".");
    if (path && !cursor_ended(&inside)) {
        cursor_fail(&inside, inside.at, "expected a dot");
        return NULL;
    }
    return path;
}

// A few names mean more as a facet than as a path. Any other must be an attribute or a word.
static bool choose_facet(struct parser *parser, struct facet *facet) {
    static const struct step materials = {STEP_MATERIALS};
    static const struct path all_materials = {{"material", 8}, &materials, 1};
    span text = facet->path->text;
    if (span_is(text, "PredefinedType"))
        facet->kind = FACET_PREDEFINED_TYPE;
    else if (span_is(text, "location"))
        facet->kind = FACET_LOCATION;
    else if (span_is(text, "parent"))
        facet->kind = FACET_PARENT;
    else if (span_is(text, "material"))
        facet->path = &all_materials;
    else if (facet->path->count == 1 && facet->path->at->kind == STEP_SET && text.at[0] >= 'a' &&
             text.at[0] <= 'z')
        return cursor_fail(&parser->cursor, text.at, "unknown facet %.*s%s", SPAN_ARG(text),
                           did_you_mean(parser->arena, nearest_step(text)));
    return true;
}

static bool parse_comparison(struct parser *parser, struct facet facet) {
    struct cursor *cursor = &parser->cursor;
    if (facet.effect == EFFECT_REMOVE)
        return cursor_fail(cursor, facet.place.at,
                           "! goes before a class or a GlobalId; negate this with != or !*=");
    facet.kind = FACET_PATH;
    facet.effect = EFFECT_NARROW;
    bool explicit = cursor_take(cursor, "query:");
    facet.path = explicit ? parse_query_path(parser) : cursor_path(cursor, NAME_STOPS);
    return facet.path && (explicit || choose_facet(parser, &facet)) &&
           comparison_parse(cursor, &facet.comparison) &&
           add_facet(parser->query, &parser->group, facet);
}

static bool parse_search(struct parser *parser, struct facet facet, span source) {
    facet.kind = FACET_SEARCH;
    facet.effect = facet.effect == EFFECT_REMOVE ? EFFECT_REMOVE : EFFECT_NARROW;
    return (facet.search = cursor_compile(&parser->cursor, source, false)) &&
           add_facet(parser->query, &parser->group, facet);
}

static bool parse_facet(struct parser *parser) {
    struct cursor *cursor = &parser->cursor;
    enum effect effect = cursor_take(cursor, "!") ? EFFECT_REMOVE : EFFECT_ADD;
    char first = cursor_peek(cursor);
    struct facet facet = {.effect = effect, .place = *cursor};
    if (first == '.')
        return refuse_retired(parser);
    if (cursor_take(cursor, "#"))
        return parse_id(parser, facet);

    // What follows the first token tells whether it stands alone.
    span token = NO_SPAN;
    if (first == '/' && !cursor_pattern(cursor, &token))
        return false;
    if (first != '/' && first != '"' && !(token = cursor_until(cursor, NAME_STOPS)).len)
        return cursor_fail(cursor, cursor->at, "expected a class, a GlobalId or a comparison");
    if (first == '"' || span_starts(token, "query:") || cursor_peek(cursor) == '.' ||
        at_operator(cursor)) {
        *cursor = facet.place;
        return parse_comparison(parser, facet);
    }
    return first == '/' ? parse_search(parser, facet, token) : parse_word(parser, facet, token);
}

static bool parse_group(struct parser *parser) {
    struct group_of_facets *group = &parser->group;
    *group = (struct group_of_facets){0};
    do {
        if (!parse_facet(parser))
            return false;
    } while (cursor_take(&parser->cursor, ","));
    if (!group->facets.count)
        return true;
    const struct facet *first = group->facets.at[0];
    if (first->effect != EFFECT_ADD)
        group->start = first->kind == FACET_SEARCH && first->effect == EFFECT_NARROW
                           ? START_EVERYTHING
                           : START_PRODUCTS;
    return PUSH(parser->arena, &parser->query->groups, *group);
}

bool query_parse(struct query *query, const char *origin, size_t line, span text) {
    struct parser parser = {query, &query->owner->arena,
                            cursor_start(query->owner, origin, line, text)};
    struct cursor *cursor = &parser.cursor;
    do {
        if (!parse_group(&parser))
            return false;
    } while (cursor_take(cursor, "+") && !cursor_ended(cursor));
    if (cursor_ended(cursor))
        return !failed(parser.arena->diag);
    return cursor_fail(cursor, cursor->at, "%s",
                       *cursor->at == '*'
                           ? "* is no wildcard; use *= for \"contains\", or a /regular expression/"
                           : "expected a comma or +; a name or a text with spaces or any of "
                             ", . = < > * ! needs double quotes");
}
