#include "stage/check/baseline/read.h"

#include "base/utf8.h"
#include "format/json_read.h"
#include "io/spool.h"
#include "io/text/charset.h"
#include "model/model.h"

enum { HELD_IN_MEMORY = 8 << 20 };

#define WHAT_IT_TAKES "--baseline takes the findings that `check --format jsonl` wrote"

struct baseline_reader {
    struct baseline *baseline;
    struct arena *arena;
    struct arena scratch;
    struct charsets *charsets;
};

// Empty for null, and for a member that is not there.
static span text_of(struct baseline_reader *reader, const struct json_object *line,
                    const char *key) {
    const struct json_member *member = json_member(line, key);
    struct buf text = {&reader->scratch};
    if (member && member->kind == JSON_OTHER)
        fail_at(reader->arena->diag, line->line, "\"%s\" must be a string or null", key);
    else if (member && utf8_valid(member->text))
        return member->text;
    else if (member)
        charset_decode(reader->charsets, &text, member->text);
    return buf_span(&text);
}

static bool add_finding(struct baseline_reader *reader, const struct json_object *line) {
    struct baseline *baseline = reader->baseline;
    struct key_fields fields = {
        text_of(reader, line, "rule"),  text_of(reader, line, "class"),
        text_of(reader, line, "guid"),  text_of(reader, line, "element"),
        text_of(reader, line, "cause"), text_of(reader, line, "message"),
    };
    if (!fields.rule.len || (!fields.cause.len && !fields.message.len))
        return fail_at(reader->arena->diag, line->line,
                       "this is no finding, since it has no \"%s\"; " WHAT_IT_TAKES,
                       fields.rule.len ? "message" : "rule");
    struct known_finding known = {
        key_parts_of(&reader->scratch, &fields),
        names_add_copy(&baseline->files, reader->arena, text_of(reader, line, "file")),
    };
    known.parts.is_old = !fields.cause.len;
    return !failed(reader->arena->diag) && PUSH(reader->arena, &baseline->findings, known);
}

static void add_findings(struct baseline_reader *reader, span text) {
    struct json_reader json = json_reader_of(text);
    struct json_object line;
    while (json_read_object(&json, &reader->scratch, &line) && add_finding(reader, &line))
        arena_reset(&reader->scratch);
    if (json.error)
        fail_at(reader->arena->diag, json.line, "%s; " WHAT_IT_TAKES, json.error);
}

static void read_stream(struct baseline_reader *reader, struct input *input) {
    struct diag *diag = reader->arena->diag;
    struct spool *spool = spool_open(diag, HELD_IN_MEMORY);
    if (!spool)
        return;
    bool quiet = diag->quiet;
    diag->quiet = true; // the warning about UTF-16 is meant for models
    span part = input_next(input);
    diag->quiet = quiet;
    while (part.len && spool_add(spool, part))
        part = input_next(input);
    if (!part.len && input_error(input))
        fail_at(diag, 0, "%s", input_error(input));
    if (!failed(diag))
        add_findings(reader, spool_bytes(spool));
    spool_close(spool);
}

const struct baseline *baseline_read(struct arena *arena, const char *path,
                                     const struct source_options *options) {
    struct diag *diag = arena->diag;
    struct baseline_reader reader = {NEW(arena, struct baseline), arena, {diag}};
    const char *model_file = diag->file;
    diag->file = input_name(path);
    struct input *input = input_open(diag, path, (struct input_options){1, options->no_limits});
    reader.charsets = charsets_open(diag, NULL);
    if (input && !failed(diag) && input_mapped(input).at)
        add_findings(&reader, input_mapped(input));
    else if (input && !failed(diag))
        read_stream(&reader, input);
    charsets_close(reader.charsets);
    input_close(input);
    arena_free(&reader.scratch);
    diag->file = model_file;
    return failed(diag) ? NULL : reader.baseline;
}
