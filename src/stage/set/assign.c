// Parses PATH=VALUE operands. A value may be a template, as in `Name={system.Name}-{Tag}`.
#include "stage/set/set.h"

#include "base/suggest.h"
#include "edit/list_items.h"
#include "model/relations.h"
#include "stage/set/look_alikes.h"

// Literal text, and then the value of a path unless that is NULL. `DN{Tag}` is one part.
struct template_part {
    span text;
    const struct path *path;
};

struct assignment {
    struct edit_request request;
    VEC(struct template_part) parts; // empty unless the value has braces
};

// The first `stop` that is not inside a quoted name or a /regex/ of a path; or NULL.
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
        struct template_part part = {span_between(start, c + doubled)};
        const char *close = doubled     ? c + 1
                            : *c == '{' ? find_outside_steps(span_between(c + 1, end), '}')
                                        : NULL;
        if (!close)
            return fail(arena->diag, "%.*s: unmatched %c; write %c%c for the brace itself",
                        SPAN_ARG(assignment->request.source), *c, *c, *c);
        if (close > c + 1 && !(part.path = paths_add(paths, span_between(c + 1, close))))
            return false;
        PUSH(arena, &assignment->parts, part);
        c = close;
        start = close + 1;
    }
    if (assignment->parts.count && start < end)
        PUSH(arena, &assignment->parts, (struct template_part){span_between(start, end)});
    return true;
}

static bool reject_path(struct diag *diag, const struct path *path) {
    struct suggestion suggestion = {path->text};
    if (path->count == 1 && path->at[0].kind == PATH_STEP_SET) {
        suggest(&suggestion, SPAN("class"));
        EACH_ATTR (attr)
            suggest(&suggestion, span_of(attr_name(attr)));
    }
    const char *advice = look_alike_advice(path->at[0].name);
    if (suggestion.best.len && !advice)
        return fail(diag, "there is no attribute %.*s; did you mean %.*s?", SPAN_ARG(path->text),
                    SPAN_ARG(suggestion.best));
    return fail(diag, "%.*s cannot be set: set takes " SETTABLE_PATHS "%s%s", SPAN_ARG(path->text),
                advice ? "; " : "", advice ? advice : "");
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
        struct assignment assignment = {{path, path_target(path), {text}, word, .example = NO_REC}};
        assignment.request.input.unset = span_is(text, "NULL");
        if (assignment.request.target == TARGET_NONE)
            return reject_path(invocation->diag, path);
        if (!parse_template(paths, &assignment, text))
            return false;
        assignment.request.is_template = assignment.parts.count > 0;
        PUSH(&paths->arena, &assignments->list, assignment);
    }
    return !failed(invocation->diag);
}

// So that a list that is copied to another keeps its items. NULL if none of them holds a comma.
static const struct names *texts_of(struct arena *arena, datum_vec data) {
    struct names *texts = NULL;
    EACH (const struct datum, datum, data)
        if (datum->kind == DATUM_TEXT && holds_item_separator(datum->text) &&
            (texts || (texts = NEW(arena, struct names))))
            names_add(texts, arena, datum->text);
    return texts;
}

// Works out a template's text for the current record. A template that is only one {PATH} passes on
// a number with its unit, or a boolean; any other gives text. False if a path had no value and the
// text is empty, so that the record is to be left alone.
static bool fill_template(struct edit_planner *planner, const struct assignment *assignment,
                          struct user_value *input) {
    struct buf text = {planner->scratch};
    bool missing = false;
    input->force_text = true;
    EACH (const struct template_part, part, assignment->parts) {
        buf_add(&text, part->text);
        if (!part->path)
            continue;
        datum_vec data = path_read(planner->reader, planner->scratch, part->path, planner->r);
        data_format(&text, planner->model, data, false);
        missing |= !data.count;
        if (assignment->parts.count == 1 && !part->text.len && data.count) {
            input->force_text = data.count > 1 || (data.at[0].kind != DATUM_NUMBER &&
                                                   data.at[0].kind != DATUM_BOOLEAN);
            input->unit = data.at[0].unit;
            input->from_model = true;
            input->whole_items = texts_of(planner->scratch, data);
        }
    }
    input->text = buf_span(&text);
    planner->batch->missing_paths += missing;
    return text.count || !missing;
}

static edit_request_vec assigned_requests(struct edit_planner *planner, size_t index) {
    (void)index;
    const struct assignments *assignments = planner->run->request_source;
    edit_request_vec requests = {0};
    EACH (const struct assignment, assignment, assignments->list) {
        struct edit_request request = assignment->request;
        if (!request.is_template || fill_template(planner, assignment, &request.input))
            PUSH(planner->scratch, &requests, request);
    }
    return requests;
}

void assignments_bind(const struct assignments *assignments, struct edit_run *run,
                      struct bits matches) {
    EACH_BIT (r, matches)
        PUSH(run->arena, &run->records, (rec)r);
    run->selected = run->given_system = matches;
    run->requests_of = assigned_requests;
    run->request_source = assignments;
    EACH (const struct assignment, assignment, assignments->list) {
        if (is_relation(assignment->request.target))
            run->assigns[RELATION_KIND(assignment->request.target)] = true;
        if (assignment->request.target == TARGET_PROPERTY && run->records.count) {
            relation_map(run->model, REL_TYPE);
            relation_map(run->model, REL_PSETS);
        }
    }
}
