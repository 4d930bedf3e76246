// The group `syntax`: checks the file strictly against ISO 10303-21. A file that is too broken to
// be read at all never gets here, since the scanner refuses it.
#include <inttypes.h>

#include "base/utf8.h"
#include "rules/message_text.h"
#include "rules/syntax/strict_lexer.h"
#include "step/header_trailer.h"
#include "step/lex/lexer.h"

enum { TOKEN, LETTER_CASE, ESCAPE, CHARACTER, BOM, HEADER, DUPLICATE_ID };

static const struct rule rules[] = {
    [TOKEN] = {"token", SEVERITY_ERROR, "every value, id and separator is well formed"},
    [LETTER_CASE] = {"letter-case", SEVERITY_ERROR, "keywords and items are in upper case"},
    [ESCAPE] = {"escape", SEVERITY_ERROR, "a backslash in a string starts a valid escape"},
    [CHARACTER] = {"character", SEVERITY_ERROR, "strings hold only printable ASCII"},
    [BOM] = {"bom", SEVERITY_ERROR, "the file starts with no byte order mark"},
    [HEADER] = {"header", SEVERITY_ERROR, "the header has its entities, with the right fields"},
    [DUPLICATE_ID] = {"duplicate-id", SEVERITY_ERROR, "no two records have the same id"},
};

static const struct {
    size_t rule;
    const char *noun; // what a cause says in place of the text that is wrong
} token_rules[TOKEN_ERROR_KINDS] = {
    [MALFORMED_TOKEN] = {TOKEN, "a token"},
    [WRONG_CASE] = {LETTER_CASE, "a keyword or an item"},
    [BAD_ESCAPE] = {ESCAPE, "text in a string"},
    [BAD_CHARACTER] = {CHARACTER, "a string"},
};

struct syntax_state {
    bool utf8; // the file declares the third edition of the standard
};

// For a record, or for a statement of the header.
static void check_statement(struct check *check, span statement) {
    const struct syntax_state *syntax = check->state;
    struct token_errors errors = {0};
    strict_check_statement(&errors, check->scratch, statement, syntax->utf8);
    for (size_t kind = 0; kind < TOKEN_ERROR_KINDS; kind++) {
        const struct token_error *error = &errors.of[kind];
        if (error->problem)
            REPORT(check, token_rules[kind].rule,
                   .problem = phrase(check, "%s %s", excerpt(check, error->text), error->problem),
                   .remedy = error->remedy,
                   .cause = CAUSE(check, "%s %s", token_rules[kind].noun, error->problem),
                   .at = statement.at);
    }
}

// The header's fields are strings, or lists of them.
enum header_field_kind { ONE_STRING, STRINGS };

struct header_entity_spec {
    const char *keyword;
    size_t count;
    struct {
        const char *name;
        enum header_field_kind kind;
    } fields[7];
};

// The first three must be there, in this order.
enum { REQUIRED_ENTITIES = 3 };
static const struct header_entity_spec header_entities[] = {
    {"FILE_DESCRIPTION", 2, {{"description", STRINGS}, {"implementation_level"}}},
    {"FILE_NAME",
     7,
     {{"name"},
      {"time_stamp"},
      {"author", STRINGS},
      {"organization", STRINGS},
      {"preprocessor_version"},
      {"originating_system"},
      {"authorization"}}},
    {"FILE_SCHEMA", 1, {{"schema_identifiers", STRINGS}}},
    {"FILE_POPULATION"},
    {"SECTION_LANGUAGE"},
    {"SECTION_CONTEXT"},
    {"SCHEMA_POPULATION"},
};

static bool field_fits(enum header_field_kind kind, value v) {
    if (kind == ONE_STRING)
        return value_kind(v) == VALUE_STRING;
    EACH_ITEM (item, v)
        if (value_kind(item) != VALUE_STRING)
            return false;
    return value_kind(v) == VALUE_LIST && value_count(v);
}

static void check_header_fields(struct check *check, const struct header_entity_spec *entity,
                                span statement) {
    value fields = header_entity(statement, entity->keyword);
    size_t count = value_count(fields);
    if (count != entity->count) {
        REPORT(check, HEADER,
               .problem =
                   phrase(check, "%s has %zu field%s", entity->keyword, count, plural(count)),
               .expected = phrase(check, "it must have %zu", entity->count), .at = statement.at);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        value v = value_item(fields, i);
        if (!field_fits(entity->fields[i].kind, v))
            REPORT(check, HEADER,
                   .problem = phrase(check, "%s of %s is %s", entity->fields[i].name,
                                     entity->keyword, excerpt(check, v)),
                   .expected = entity->fields[i].kind == ONE_STRING
                                   ? "it must be a string, such as ''"
                                   : "it must be a list of at least one string, such as ('')",
                   .cause = entity->fields[i].kind == ONE_STRING
                                ? "a field of the header is not a string"
                                : "a field of the header is not a list of strings",
                   .at = statement.at);
    }
}

// For a statement of one word, such as ENDSEC;
static void check_word_case(struct check *check, span statement, const char *word) {
    const char *end = skip_word(statement.at, span_end(statement), word);
    for (const char *at = statement.at; end && at < end; at++) {
        if (ascii_upper(*at) != *at) {
            REPORT(check, LETTER_CASE,
                   .problem = phrase(check, "%s must be in upper case",
                                     excerpt(check, span_between(statement.at, end))),
                   .at = statement.at);
            return;
        }
    }
}

// `expected` is the index in header_entities of the required entity that must come next. Returns
// that index for the following statement.
static size_t check_header_entity(struct check *check, span statement, size_t expected) {
    size_t which = 0;
    while (which < COUNT_OF(header_entities) &&
           !header_entity(statement, header_entities[which].keyword).len)
        which++;
    check_statement(check, statement);
    if (which == COUNT_OF(header_entities) && statement.at[0] != '!')
        REPORT(check, HEADER,
               .problem = phrase(check, "%s is not a header entity", excerpt(check, statement)),
               .remedy = "remove it, or start its keyword with !",
               .cause = "the header has an unknown entity", .at = statement.at);
    if (which >= REQUIRED_ENTITIES)
        return expected;
    if (which < expected)
        REPORT(check, HEADER,
               .problem = phrase(check, "%s is out of place", header_entities[which].keyword),
               .expected =
                   "FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA come once each, in that order",
               .at = statement.at);
    check_header_fields(check, &header_entities[which], statement);
    return size_max(expected, which + 1);
}

static void check_header(struct check *check, span header) {
    const char *end = span_end(header);
    struct statement next = read_statement(header.at, end);
    check_word_case(check, next.text, "ISO-10303-21");
    next = read_statement(span_end(next.text), end);
    if (statement_is(next.text, "HEADER")) {
        check_word_case(check, next.text, "HEADER");
        next = read_statement(span_end(next.text), end);
    } else {
        REPORT(check, HEADER, .problem = "HEADER; must follow ISO-10303-21;", .at = next.text.at);
    }
    bool closed = false;
    // The last statement is DATA.
    for (size_t expected = 0; !next.error && span_end(next.text) < end;
         next = read_statement(span_end(next.text), end)) {
        if (closed) {
            REPORT(check, HEADER,
                   .problem = phrase(check, "%s stands between ENDSEC; and DATA;",
                                     excerpt(check, next.text)),
                   .cause = "a statement stands between ENDSEC; and DATA;", .at = next.text.at);
        } else if ((closed = statement_is(next.text, "ENDSEC"))) {
            check_word_case(check, next.text, "ENDSEC");
        } else {
            expected = check_header_entity(check, next.text, expected);
        }
    }
    for (size_t i = 0; i < REQUIRED_ENTITIES; i++)
        if (!header_entity(header, header_entities[i].keyword).len)
            REPORT(check, HEADER,
                   .problem =
                       phrase(check, "the header must have a %s", header_entities[i].keyword),
                   .at = next.text.at);
    if (!closed)
        REPORT(check, HEADER, .problem = "ENDSEC; must close the header before DATA;",
               .at = next.text.at);
    check_word_case(check, next.text, "DATA");
}

// The reader has found this already, and the statements there cannot be checked one by one.
static bool report_damage(struct check *check, struct damage damage) {
    if (damage.problem)
        REPORT(check, HEADER, .problem = damage.problem,
               .at = check->model->bytes.at + damage.offset);
    return damage.problem != NULL;
}

static void prepare(struct check *check, struct classes *wanted) {
    const struct model *model = check->model;
    span header = {model->bytes.at, model->source->header.len}, edited = model->overlay.header;
    const char *edited_end = edited.len ? read_header(edited, true).at : NULL;
    if (edited_end)
        header = span_between(edited.at, edited_end);
    struct syntax_state *syntax = check->state = NEW(check->arena, struct syntax_state);
    if (!syntax)
        return;
    memset(wanted->has, true, sizeof wanted->has);
    EACH (const rec, r, model->index.ids.duplicates)
        bits_add(check->needs_full_check, *r);
    syntax->utf8 = span_starts(value_item(header_entity(header, "FILE_DESCRIPTION"), 1), "'4;");
    // An earlier stage of the chain would have written the model in UTF-8.
    if (input_was_utf16(model->source->input) && !model->after_stage)
        REPORT(check, CHARACTER, .problem = "the file is UTF-16", .remedy = "save it as ASCII",
               .at = header.at);
    if (span_starts(header, UTF8_BOM)) {
        if (!model->overlay.drops_bom)
            REPORT(check, BOM, .problem = "the file starts with a byte order mark",
                   .remedy = "save it without one", .at = header.at);
        header = without_bom(header);
    }
    if (edited_end || !report_damage(check, model->source->header_damage))
        check_header(check, header);
}

static void check_id(struct check *check, const struct record *record) {
    const struct model *model = check->model;
    if (!record->id)
        REPORT(check, TOKEN, .problem = "the id is 0", .expected = "ids start at 1");
    rec first = model->index.ids.duplicates.count ? model_find(model, record->id) : NO_REC;
    if (first != NO_REC && first != record->at)
        REPORT(check, DUPLICATE_ID,
               .problem = phrase(check,
                                 "%s on line %" PRIu64
                                 " has this id already, and references mean that one",
                                 mention(check, first), model_line(model, first)),
               .remedy = "give this record an id of its own",
               .cause = "an earlier record has the same id", .related = RECORDS(first));
}

static void check_record(struct check *check, const struct record *record) {
    check_id(check, record);
    if (!check->passed_fast_path)
        check_statement(check, span_between(record->keyword.at, span_end(record->text)));
}

static void conclude(struct check *check) {
    if (report_damage(check, check->model->source->trailer_damage))
        return;
    const char *end = span_end(check->model->bytes);
    struct statement endsec = read_statement(check->model->bytes.at + check->model->index.end, end);
    struct statement last = read_statement(span_end(endsec.text), end);
    check_word_case(check, endsec.text, "ENDSEC");
    check_word_case(check, last.text, "END-ISO-10303-21");
    const char *padding = skip_trivia(span_end(last.text), end);
    if (padding < end)
        REPORT(check, CHARACTER,
               .problem = "control characters follow END-ISO-10303-21; where the file must end",
               .at = padding);
}

const struct rule_group_kind syntax_group = {
    .name = "syntax",
    .about = "ISO 10303-21, to the letter",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .for_any_step_file = true,
    .uses_fast_path = true,
    .prepare = prepare,
    .record = check_record,
    .conclude = conclude,
};
