// PATH=VALUE operands, whose values may be templates.
#include "stage/set/set.h"

#include "base/suggest.h"
#include "model/relations.h"

// Text, and then the value of a path, if there is one.
struct piece {
    span text;
    const struct path *path;
};

struct assignment {
    struct wish wish;
    VEC(struct piece) pieces; // none, unless the value has braces
};

// The first `stop` outside the quotes and slashes of a path's steps; or NULL.
static const char *find_outside_steps(span text, char stop) {
    char closer = 0, before = '.';
    for (const char *c = text.at; c < span_end(text); c++) {
        if (closer && *c == '\\' && c + 1 < span_end(text))
            c++;
        else if (closer)
            closer = (char)(*c == closer ? 0 : closer);
        else if (*c == stop)
            return c;
        else if (before == '.' && (*c == '"' || *c == '/'))
            closer = *c;
        before = (char)(ascii_space(*c) ? before : *c);
    }
    return NULL;
}

static bool parse_template(struct paths *paths, struct assignment *assignment, span text) {
    struct arena *arena = &paths->arena;
    const char *start = text.at, *end = span_end(text);
    for (const char *c = start; c < end; c++) {
        if (*c != '{' && *c != '}')
            continue;
        bool doubled = c + 1 < end && c[1] == *c;
        struct piece piece = {span_between(start, c + doubled)};
        const char *close = doubled     ? c + 1
                            : *c == '{' ? find_outside_steps(span_between(c + 1, end), '}')
                                        : NULL;
        if (!close)
            return fail(arena->diag, "%.*s: a %c has no partner; write %c%c for the brace itself",
                        SPAN_ARG(assignment->wish.source), *c, *c, *c);
        if (close > c + 1 && !(piece.path = paths_add(paths, span_between(c + 1, close))))
            return false;
        PUSH(arena, &assignment->pieces, piece);
        c = close;
        start = close + 1;
    }
    if (assignment->pieces.count && start < end)
        PUSH(arena, &assignment->pieces, (struct piece){span_between(start, end)});
    return true;
}

static bool refuse_path(struct diag *diag, const struct path *path) {
    struct suggestion near = {path->text};
    if (path->count == 1 && path->at[0].kind == STEP_SET) {
        suggest(&near, SPAN("class"));
        EACH_ATTR (attr)
            suggest(&near, span_of(attr_name(attr)));
    }
    if (near.best.len)
        return fail(diag, "there is no attribute %.*s; did you mean %.*s?", SPAN_ARG(path->text),
                    SPAN_ARG(near.best));
    return fail(diag, "%.*s cannot be set: set takes an attribute, Set.Property, or class",
                SPAN_ARG(path->text));
}

bool assignments_parse(struct assignments *assignments, struct invocation *invocation) {
    struct paths *paths = &assignments->paths;
    for (size_t i = 0; i < invocation->assignments.count; i++) {
        span word = span_of(invocation->assignments.at[i]);
        const char *sign = find_outside_steps(word, '=');
        sign = sign ? sign : strchr(word.at, '=');
        const struct path *path = paths_add(paths, span_between(word.at, sign));
        if (!path)
            return false;
        span text = span_between(sign + 1, span_end(word));
        struct assignment assignment = {{path, path_target(path), {text}, word, .peer = NO_REC}};
        assignment.wish.given.unset = span_is(text, "NULL");
        if (assignment.wish.target == TARGET_NONE)
            return refuse_path(invocation->diag, path);
        if (!parse_template(paths, &assignment, text))
            return false;
        assignment.wish.is_template = assignment.pieces.count > 0;
        PUSH(&paths->arena, &assignments->list, assignment);
    }
    return !failed(invocation->diag);
}

// A path alone passes on a number or a truth value as such. False if there is nothing to set.
static bool fill_template(struct planner *planner, const struct assignment *assignment,
                          struct user_value *given) {
    struct buf text = {planner->scratch};
    bool blank = false;
    given->is_text = true;
    EACH (const struct piece, piece, assignment->pieces) {
        buf_add(&text, piece->text);
        if (!piece->path)
            continue;
        datum_vec data = path_read(planner->reader, planner->scratch, piece->path, planner->r);
        data_format(&text, planner->model, data, false);
        blank |= !data.count;
        if (assignment->pieces.count == 1 && !piece->text.len && data.count) {
            given->is_text = data.count > 1 ||
                             (data.at[0].kind != DATUM_NUMBER && data.at[0].kind != DATUM_BOOLEAN);
            given->unit = data.at[0].unit;
            given->copied = true;
        }
    }
    given->text = buf_span(&text);
    planner->batch->blanks += blank;
    return text.count || !blank;
}

static wish_vec assigned_wishes(struct planner *planner, size_t index) {
    (void)index;
    const struct assignments *assignments = planner->run->source;
    wish_vec wishes = {0};
    EACH (const struct assignment, assignment, assignments->list) {
        struct wish wish = assignment->wish;
        if (!wish.is_template || fill_template(planner, assignment, &wish.given))
            PUSH(planner->scratch, &wishes, wish);
    }
    return wishes;
}

void assignments_bind(const struct assignments *assignments, struct set_run *run,
                      struct bits matches) {
    EACH_BIT (r, matches)
        PUSH(run->arena, &run->subjects, (rec)r);
    run->selected = matches;
    run->wishes = assigned_wishes;
    run->source = assignments;
    EACH (const struct assignment, assignment, assignments->list) {
        if (assignment->wish.target == TARGET_PROPERTY && run->subjects.count) {
            relation_map(run->model, REL_TYPE);
            relation_map(run->model, REL_SETS);
        }
    }
}
