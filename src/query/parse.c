// Parses the text of a query.
#include "query/query.h"

#include "base/number.h"
#include "ifc/global_id.h"
#include "query/near_misses.h"
#include "query/path/words.h"

#define SPACES " \t\n\r\f\v"
#define NAME_STOPS SPACES ",.=<>*!+"

static struct facet *add_facet(struct query *query, struct facet_group *group, struct facet facet) {
    struct arena *arena = &query->owner->arena;
    struct facet *added = NEW(arena, struct facet);
    if (!added || !PUSH(arena, &group->facets, added))
        return NULL;
    *added = facet;
    added->number = query->facet_count++;
    return added;
}

static struct facet *lone_facet(struct query *query, enum facet_kind kind) {
    struct facet **lone = kind == FACET_IDS ? &query->lone_ids : &query->lone_guids;
    if (!*lone) {
        struct facet_group group = {START_EMPTY};
        *lone = add_facet(query, &group, (struct facet){kind, EFFECT_ADD});
        PUSH(&query->owner->arena, &query->groups, group);
    }
    return *lone;
}

bool query_add_guid(struct query *query, span guid) {
    struct facet *facet = lone_facet(query, FACET_GUIDS);
    return facet && names_add(&facet->guids, &query->owner->arena, guid) != NOT_FOUND;
}

struct query_parser {
    struct query *query;
    struct arena *arena;
    struct query_lexer lexer;
    struct facet_group group;
    struct facet *last_list; // the latest facet that list_for added
};

// The facet that a GlobalId or an id is put into. Several in a row share one facet.
static struct facet *list_for(struct query_parser *parser, struct facet facet) {
    struct facet_group *group = &parser->group;
    if (!group->facets.count && facet.effect == EFFECT_ADD && lexer_peek(&parser->lexer) != ',')
        return lone_facet(parser->query, facet.kind);
    struct facet *last = parser->last_list;
    bool follows = group->facets.count && group->facets.at[group->facets.count - 1] == last;
    if (follows && last->kind == facet.kind && last->effect == facet.effect)
        return last;
    return parser->last_list = add_facet(parser->query, group, facet);
}

static bool parse_id(struct query_parser *parser, struct facet facet) {
    struct query_lexer *lexer = &parser->lexer;
    span digits = lexer_read_until(lexer, NAME_STOPS);
    uint64_t id;
    if (looks_like_global_id(digits))
        return lexer_fail(lexer, facet.place.at, "a GlobalId is written without #");
    if (!parse_unsigned(digits, &id))
        return lexer_fail(lexer, digits.at, "expected the number of a record, as in #123");
    facet.kind = FACET_IDS;
    struct facet *list = list_for(parser, facet);
    return list && hash_set(&list->ids, parser->arena, id, 1) &&
           PUSH(parser->arena, &list->id_list, id);
}

// A class, a short name or a GlobalId.
static bool parse_word(struct query_parser *parser, struct facet facet, span word) {
    if (ascii_digit(word.at[0])) {
        bool after_digits =
            word.at - parser->lexer.text.at > 1 && word.at[-1] == ',' && ascii_digit(word.at[-2]);
        if (after_digits && word.len < GLOBAL_ID_SIZE / 2)
            return lexer_fail(&parser->lexer, word.at - 1,
                              "a comma ends a facet; a number has a decimal point, as in 1.5");
        if (!looks_like_global_id(word))
            return lexer_fail(&parser->lexer, word.at,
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

// Older versions of IfcOpenShell wrote .IfcWall[Name="x"] | .IfcSlab. The error shows the new form.
static bool reject_old_syntax(struct query_parser *parser) {
    struct query_lexer *lexer = &parser->lexer;
    struct buf rewritten = {parser->arena};
    bool quoted = false;
    for (const char *at = lexer->text.at; *at; at++) {
        quoted ^= *at == '"';
        bool starts_class = at[0] == '.' && ascii_upper(at[1]) == 'I' &&
                            (at == lexer->text.at || strchr(" |&,+", at[-1]));
        if (quoted || (!starts_class && !strchr("[]|", *at)))
            buf_char(&rewritten, *at);
        else
            buf_text(&rewritten, *at == '[' ? ", " : *at == '|' ? "+" : "");
    }
    return lexer_fail(lexer, lexer->at, "this is IfcOpenShell's retired syntax; write: %s",
                      buf_string(&rewritten));
}

// After `query:`, a path may be quoted as a whole.
static struct path *parse_query_path(struct query_parser *parser) {
    struct query_lexer *lexer = &parser->lexer, ahead = *lexer;
    span text;
    if (lexer_peek(&ahead) != '"' || !lexer_read_quoted(&ahead, &text) || !at_operator(&ahead))
        return lexer_read_path(lexer, NAME_STOPS);
    *lexer = ahead;
    struct query_lexer inside = lexer_start(lexer->owner, lexer->origin, lexer->line, text);
    struct path *path = lexer_read_path(&inside, ".");
    if (path && !lexer_at_end(&inside)) {
        lexer_fail(&inside, inside.at, "expected a dot");
        return NULL;
    }
    return path;
}

// The facet material=x tests every material of a layer set or a list, like the path `materials`.
static bool use_all_materials(struct query_parser *parser, struct facet *facet) {
    struct path_step *step = NEW(parser->arena, struct path_step);
    struct path *path = NEW(parser->arena, struct path);
    if (!step || !path)
        return false;
    *step = (struct path_step){PATH_STEP_WORD, .word = path_word_find(SPAN("materials"))};
    *path = (struct path){facet->path->text, step, 1};
    facet->path = path;
    return true;
}

// Some names have a wider meaning as a facet than as a path. Any other single name in lower case
// must be a path word, so that a typo is an error.
static bool choose_facet(struct query_parser *parser, struct facet *facet) {
    span text = facet->path->text;
    if (span_is(text, "PredefinedType"))
        facet->kind = FACET_PREDEFINED_TYPE;
    else if (span_is(text, "location"))
        facet->kind = FACET_LOCATION;
    else if (span_is(text, "parent"))
        facet->kind = FACET_PARENT;
    else if (span_is(text, "group") || span_is(text, "system") || span_is(text, "zone"))
        facet->kind = FACET_GROUP;
    else if (span_is(text, "material"))
        return use_all_materials(parser, facet);
    else if (facet->path->count == 1 && facet->path->at->kind == PATH_STEP_SET &&
             text.at[0] >= 'a' && text.at[0] <= 'z')
        return lexer_fail(&parser->lexer, text.at, "unknown facet %.*s%s", SPAN_ARG(text),
                          did_you_mean(parser->arena, nearest_step_name(text)));
    return true;
}

static const struct pattern *any_case_of(struct query_parser *parser, const struct facet *facet) {
    struct patterns *patterns = &parser->query->owner->patterns;
    const struct facet_comparison *comparison = &facet->comparison;
    if (parser->query->facet_count >= NOTED_FACETS)
        return NULL;
    if (facet->kind == FACET_SEARCH)
        return pattern_in_any_case(patterns, parser->arena, facet->text, false);
    if (comparison->pattern)
        return pattern_in_any_case(patterns, parser->arena, comparison->text,
                                   comparison->op != OP_CONTAINS);
    return span_is_ascii(comparison->text)
               ? NULL
               : pattern_of_text_in_any_case(patterns, parser->arena, comparison->text);
}

static bool parse_comparison(struct query_parser *parser, struct facet facet) {
    struct query_lexer *lexer = &parser->lexer;
    if (facet.effect == EFFECT_REMOVE)
        return lexer_fail(lexer, facet.place.at,
                          "! goes before a class or a GlobalId; negate this with != or !*=");
    facet.kind = FACET_PATH;
    facet.effect = EFFECT_NARROW;
    bool explicit = lexer_take(lexer, "query:");
    facet.path = explicit ? parse_query_path(parser) : lexer_read_path(lexer, NAME_STOPS);
    if (!facet.path || !(explicit || choose_facet(parser, &facet)) ||
        !comparison_parse(lexer, &facet.comparison))
        return false;
    facet.text = span_trim(span_between(facet.place.at, lexer->at));
    facet.any_case = any_case_of(parser, &facet);
    return add_facet(parser->query, &parser->group, facet);
}

static bool parse_search(struct query_parser *parser, struct facet facet, span source) {
    facet.kind = FACET_SEARCH;
    facet.effect = facet.effect == EFFECT_REMOVE ? EFFECT_REMOVE : EFFECT_NARROW;
    facet.text = source;
    facet.any_case = any_case_of(parser, &facet);
    struct literals *literals = NEW(parser->arena, struct literals);
    if (!literals || !(facet.search = lexer_compile_regex(&parser->lexer, source, false)))
        return false;
    *literals = literals_of_pattern(source);
    facet.literals = literals;
    return add_facet(parser->query, &parser->group, facet);
}

static bool parse_facet(struct query_parser *parser) {
    struct query_lexer *lexer = &parser->lexer;
    enum facet_effect effect = lexer_take(lexer, "!") ? EFFECT_REMOVE : EFFECT_ADD;
    char first = lexer_peek(lexer);
    struct facet facet = {.effect = effect, .place = *lexer};
    if (first == '.')
        return reject_old_syntax(parser);
    if (lexer_take(lexer, "#"))
        return parse_id(parser, facet);

    // The first token starts a comparison if a dot or an operator follows it.
    span token = NO_SPAN;
    if (first == '/' && !lexer_read_regex(lexer, &token))
        return false;
    if (first != '/' && first != '"' && !(token = lexer_read_until(lexer, NAME_STOPS)).len)
        return lexer_fail(lexer, lexer->at, "expected a class, a GlobalId or a comparison");
    if (first == '"' || span_starts(token, "query:") || lexer_peek(lexer) == '.' ||
        at_operator(lexer)) {
        *lexer = facet.place;
        return parse_comparison(parser, facet);
    }
    return first == '/' ? parse_search(parser, facet, token) : parse_word(parser, facet, token);
}

static bool parse_group(struct query_parser *parser) {
    struct facet_group *group = &parser->group;
    *group = (struct facet_group){0};
    do {
        if (!parse_facet(parser))
            return false;
    } while (lexer_take(&parser->lexer, ","));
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
    struct query_parser parser = {query, &query->owner->arena,
                                  lexer_start(query->owner, origin, line, text)};
    struct query_lexer *lexer = &parser.lexer;
    do {
        if (!parse_group(&parser))
            return false;
    } while (lexer_take(lexer, "+") && !lexer_at_end(lexer));
    if (lexer_at_end(lexer))
        return !failed(parser.arena->diag);
    return lexer_fail(lexer, lexer->at, "%s",
                      *lexer->at == '*'
                          ? "* is no wildcard; use *= for \"contains\", or a /regular expression/"
                          : "expected a comma or +; a name or a text with spaces or any of "
                            ", . = < > * ! needs double quotes");
}
