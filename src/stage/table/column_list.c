#include "stage/table/column_list.h"

#include "query/lexer.h"

#define STOPS ".,="

bool refuse_unknown_unit(struct arena *arena, const struct column_request *request) {
    return fail(arena->diag, "%.*s [%.*s]: that unit is unknown%s", SPAN_ARG(request->path->text),
                SPAN_ARG(request->symbol), did_you_mean(arena, symbol_nearest(request->symbol)));
}

// A name that is not in quotes has taken in any brackets after it. This parts them again.
static bool split_off_unit(struct paths *paths, struct column_request *request) {
    span text = request->path->text;
    const char *open = span_ends(text, "]") ? memrchr(text.at, '[', text.len) : NULL;
    if (!open)
        return true;
    span front = span_trim(span_between(text.at, open));
    span symbol = span_trim(span_between(open + 1, span_end(text) - 1));
    if (!front.len || span_ends(front, ".") || !symbol.len || memchr(symbol.at, '"', symbol.len))
        return true;
    struct query_lexer lexer = lexer_start(paths, "path", 0, front);
    const struct path *literal = request->path;
    if (!(request->path = lexer_read_path(&lexer, STOPS)))
        return false;
    request->symbol = symbol;
    if (literal->at[literal->count - 1].kind == PATH_STEP_PROPERTY &&
        !request->path->at[request->path->count - 1].word)
        request->literal = literal;
    return true;
}

static bool read_unit(struct query_lexer *lexer, struct column_request *request) {
    if (!lexer_take(lexer, "["))
        return split_off_unit(lexer->owner, request);
    request->symbol = span_trim(lexer_read_until(lexer, "]"));
    return (request->symbol.len && lexer_take(lexer, "]")) ||
           lexer_fail(lexer, lexer->at, "expected a unit and ], as in [mm]");
}

bool column_list_parse(struct paths *paths, const char *list, bool with_signs,
                       column_request_vec *requests) {
    struct query_lexer lexer = lexer_start(paths, "path", 0, span_of(list));
    do {
        struct column_request request = {.falling = with_signs && lexer_take(&lexer, "-")};
        if (!(request.path = lexer_read_path(&lexer, STOPS)) || !read_unit(&lexer, &request))
            return false;
        request.is_known = request.symbol.len && symbol_parse(request.symbol, &request.unit);
        if (request.symbol.len && !request.is_known && !request.literal)
            return refuse_unknown_unit(&paths->arena, &request);
        if (!PUSH(&paths->arena, &paths->list, request.path) ||
            !PUSH(&paths->arena, requests, request))
            return false;
    } while (lexer_take(&lexer, ","));
    return lexer_at_end(&lexer) ||
           lexer_fail(&lexer, lexer.at,
                      "expected a dot or a comma; a name with . , or = needs double quotes");
}
