// The group `syntax`: ISO 10303-21 to the letter. What is too broken to be read at all, the scanner
// has already refused.
#include <inttypes.h>

#include "base/utf8.h"
#include "rules/group.h"
#include "rules/syntax/strict_lexer.h"
#include "step/header_trailer.h"
#include "step/lex/lexer.h"

// The kinds of slip come first, so that each is its own rule's number.
enum { BOM = TOKEN_ERROR_KINDS, HEADER, DUPLICATE_ID };

static const struct rule rules[] = {
    [MALFORMED_TOKEN] = {"token", SEVERITY_ERROR, "every value, id and separator is well formed"},
    [WRONG_CASE] = {"letter-case", SEVERITY_ERROR, "keywords and items are in upper case"},
    [BAD_ESCAPE] = {"escape", SEVERITY_ERROR, "a backslash in a string starts a valid escape"},
    [BAD_CHARACTER] = {"character", SEVERITY_ERROR, "strings hold only printable ASCII"},
    [BOM] = {"bom", SEVERITY_ERROR, "the file starts with no byte order mark"},
    [HEADER] = {"header", SEVERITY_ERROR, "the header has its entities, with the right fields"},
    [DUPLICATE_ID] = {"duplicate-id", SEVERITY_ERROR, "no two records have the same id"},
};

struct syntax_state {
    bool utf8; // the file declares the third edition of the standard
};

// In a record, findings are on that record. Elsewhere they are at a place.
static void check_statement(struct check *check, span statement) {
    const struct syntax_state *syntax = check->state;
    struct token_errors errors = {0};
    strict_check_statement(&errors, check->scratch, statement, syntax->utf8);
    for (size_t kind = 0; kind < TOKEN_ERROR_KINDS; kind++) {
        const struct token_error *add_error = &errors.of[kind];
        if (add_error->cause && check->subject != NO_REC)
            report(check, kind, "%s %s", excerpt(check, add_error->text), add_error->cause);
        else if (add_error->cause)
            report_at(check, kind, statement.at, "%s %s", excerpt(check, add_error->text),
                      add_error->cause);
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
        report_at(check, HEADER, statement.at, "%s has %zu field%s; it must have %zu",
                  entity->keyword, count, plural(count), entity->count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        value v = value_item(fields, i);
        if (!field_fits(entity->fields[i].kind, v))
            report_at(check, HEADER, statement.at, "%s of %s is %s; it must be %s",
                      entity->fields[i].name, entity->keyword, excerpt(check, v),
                      entity->fields[i].kind == ONE_STRING
                          ? "a string, such as ''"
                          : "a list of at least one string, such as ('')");
    }
}

// A statement of one word, such as ENDSEC;
static void check_word_case(struct check *check, span statement, const char *word) {
    const char *end = skip_word(statement.at, span_end(statement), word);
    for (const char *at = statement.at; end && at < end; at++) {
        if (ascii_upper(*at) != *at) {
            report_at(check, WRONG_CASE, statement.at, "%s must be in upper case",
                      excerpt(check, span_between(statement.at, end)));
            return;
        }
    }
}

// `expected` is the required entity that must come next. Returns the one that is due after this.
static size_t check_header_entity(struct check *check, span statement, size_t expected) {
    size_t which = 0;
    while (which < COUNT_OF(header_entities) &&
           !header_entity(statement, header_entities[which].keyword).len)
        which++;
    check_statement(check, statement);
    if (which == COUNT_OF(header_entities) && statement.at[0] != '!')
        report_at(check, HEADER, statement.at,
                  "%s is not a header entity; remove it, or start its keyword with !",
                  excerpt(check, statement));
    if (which >= REQUIRED_ENTITIES)
        return expected;
    if (which < expected)
        report_at(check, HEADER, statement.at,
                  "%s is out of place; FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA come once "
                  "each, in that order",
                  header_entities[which].keyword);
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
        report_at(check, HEADER, next.text.at, "HEADER; must follow ISO-10303-21;");
    }
    bool closed = false;
    // The last statement is DATA.
    for (size_t expected = 0; !next.error && span_end(next.text) < end;
         next = read_statement(span_end(next.text), end)) {
        if (closed) {
            report_at(check, HEADER, next.text.at, "%s stands between ENDSEC; and DATA;",
                      excerpt(check, next.text));
        } else if ((closed = statement_is(next.text, "ENDSEC"))) {
            check_word_case(check, next.text, "ENDSEC");
        } else {
            expected = check_header_entity(check, next.text, expected);
        }
    }
    for (size_t i = 0; i < REQUIRED_ENTITIES; i++)
        if (!header_entity(header, header_entities[i].keyword).len)
            report_at(check, HEADER, next.text.at, "the header must have a %s",
                      header_entities[i].keyword);
    if (!closed)
        report_at(check, HEADER, next.text.at, "ENDSEC; must close the header before DATA;");
    check_word_case(check, next.text, "DATA");
}

static void prepare(struct check *check, struct classes *wanted) {
    const struct model *model = check->model;
    span header = {model->bytes.at, model->source->header.len};
    struct syntax_state *syntax = check->state = NEW(check->arena, struct syntax_state);
    if (!syntax)
        return;
    memset(wanted->has, true, sizeof wanted->has);
    EACH (const rec, r, model->index.duplicates)
        bits_add(check->needs_full_check, *r);
    syntax->utf8 = span_starts(value_item(header_entity(header, "FILE_DESCRIPTION"), 1), "'4;");
    if (input_was_utf16(model->source->input) && !model->after_stage)
        report_at(check, BAD_CHARACTER, header.at, "the file is UTF-16; save it as ASCII");
    if (span_starts(header, UTF8_BOM)) {
        if (!model->overlay.drops_bom)
            report_at(check, BOM, header.at,
                      "the file starts with a byte order mark; save it without one");
        header = without_bom(header);
    }
    check_header(check, header);
}

static void check_id(struct check *check, const struct record *record) {
    const struct model *model = check->model;
    if (!record->id)
        report(check, MALFORMED_TOKEN, "the id is 0; ids start at 1");
    rec first = model->index.duplicates.count ? model_find(model, record->id) : NO_REC;
    if (first != NO_REC && first != record->at)
        report(check, DUPLICATE_ID,
               "%s on line %" PRIu64 " has this id already, and references mean that one; give "
               "this record an id of its own",
               mention(check, first), model_line(model, first));
}

static void check_record(struct check *check, const struct record *record) {
    check_id(check, record);
    if (!check->passed_fast_path)
        check_statement(check, span_between(record->keyword.at, span_end(record->text)));
}

static void conclude(struct check *check) {
    const char *end = span_end(check->model->bytes);
    struct statement endsec = read_statement(check->model->bytes.at + check->model->index.end, end);
    struct statement last = read_statement(span_end(endsec.text), end);
    check_word_case(check, endsec.text, "ENDSEC");
    check_word_case(check, last.text, "END-ISO-10303-21");
    const char *padding = skip_trivia(span_end(last.text), end);
    if (padding < end)
        report_at(check, BAD_CHARACTER, padding,
                  "control characters follow END-ISO-10303-21; where the file must end");
}

const struct rule_group syntax_group = {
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
