// grep: prints or counts the records that a query matches.
#include "base/utf8.h"
#include "ifc/global_id.h"
#include "stage/grep/record_json.h"
#include "stage/stage.h"

enum { COUNT, INVERT, NAMES, QUIET, MAX_COUNT, LINES, WITH_FILE, NO_FILE, GUIDS, JSON, DEPTH };

static const struct option options[] = {
    [COUNT] = {"count", 'c', NULL, "print only how many match"},
    [INVERT] = {"invert-match", 'v', NULL, "take the products and types that do not match"},
    [NAMES] = {"files-with-matches", 'l', NULL, "print only the names of files that match"},
    [QUIET] = {"quiet", 'q', NULL, "print nothing, and stop at the first match"},
    [MAX_COUNT] = {"max-count", 'm', "N", "stop after N matches in a file"},
    [LINES] = {"line-number", 'n', NULL, "start with the line that the record starts on"},
    [WITH_FILE] = {"with-filename", 'H', NULL, "start with the file's name"},
    [NO_FILE] = {"no-filename", 'h', NULL, "leave out the file's name, even for many files"},
    [GUIDS] = {"guids", 0, NULL, "print only GlobalIds"},
    [JSON] = {"json", 0, NULL, "print JSON Lines, with attributes by name"},
    [DEPTH] = {"depth", 0, "N", "also print the records referred to, N steps deep"},
    {0},
};

#define FILE_COLOR "\033[35m"
#define NUMBER_COLOR "\033[32m"
#define HEAD_COLOR "\033[1;36m"
#define NO_COLOR "\033[0m"

struct grep {
    struct invocation *invocation;
    uint64_t max_count, depth;
    bool prints, names_file;
    struct buf line;
    // For the current file.
    const struct model *model;
    struct arena scratch;
    uint64_t count;
};

static bool prints_while_reading(const struct invocation *invocation) {
    return !invocation->options[COUNT];
}

static bool prepare(struct invocation *invocation) {
    struct grep *grep = invocation->state = NEW(&invocation->arena, struct grep);
    if (!grep)
        return false;
    const char **given = invocation->options;
    *grep = (struct grep){invocation, UINT64_MAX, .line = {&invocation->arena},
                          .scratch = {invocation->diag}};
    grep->prints = !given[COUNT] && !given[NAMES] && !given[QUIET];
    grep->names_file = given[WITH_FILE] || (invocation->settings->many_files && !given[NO_FILE]);
    invocation->quiet = given[QUIET] != NULL;
    if (given[GUIDS] && given[JSON])
        return fail(invocation->diag, "give either --guids or --json, not both");
    if (!invocation_count(invocation, MAX_COUNT, &grep->max_count) ||
        !invocation_count(invocation, DEPTH, &grep->depth))
        return false;
    if (given[NAMES] || given[QUIET])
        grep->max_count = size_min(grep->max_count, 1);
    return true;
}

static void put_colored(struct grep *grep, const char *color, span text) {
    const struct settings *settings = grep->invocation->settings;
    bool colored = settings->color && color;
    buf_text(&grep->line, colored ? color : "");
    if (settings->terminal)
        buf_printable(&grep->line, text);
    else
        buf_add(&grep->line, text);
    buf_text(&grep->line, colored ? NO_COLOR : "");
}

static void put_file(struct grep *grep, const char *after) {
    put_colored(grep, FILE_COLOR, span_of(grep->model->name));
    buf_text(&grep->line, after);
}

static void end_line(struct grep *grep) {
    buf_char(&grep->line, '\n');
    output_write(grep->invocation->out, buf_span(&grep->line));
    grep->line.count = 0;
}

static void put_json(struct grep *grep, const struct record *record, uint64_t line) {
    struct json json = {&grep->line};
    json_open(&json, '{');
    json_record(&json, grep->model, &grep->scratch, record);
    if (grep->names_file)
        json_string(json_key(&json, "file"), span_of(grep->model->name));
    if (grep->invocation->options[LINES])
        json_unsigned(json_key(&json, "line"), line);
    json_close(&json, '}');
}

static void put_prefix(struct grep *grep, uint64_t line) {
    if (grep->names_file)
        put_file(grep, ":");
    if (grep->invocation->options[LINES]) {
        struct buf number = {&grep->scratch};
        buf_unsigned(&number, line);
        put_colored(grep, NUMBER_COLOR, buf_span(&number));
        buf_char(&grep->line, ':');
    }
}

static void put_record(struct grep *grep, const struct record *record) {
    const struct settings *settings = grep->invocation->settings;
    if (!settings->color && !settings->terminal) {
        buf_one_line(&grep->line, record->text);
        return;
    }
    struct buf head = {&grep->scratch}, rest = {&grep->scratch};
    const char *cut = record->keyword.len ? span_end(record->keyword) : record->text.at;
    buf_one_line(&head, span_between(record->text.at, cut));
    buf_one_line(&rest, span_between(cut, span_end(record->text)));
    put_colored(grep, HEAD_COLOR, buf_span(&head));
    put_colored(grep, NULL, buf_span(&rest));
}

static void print(struct grep *grep, const struct record *record, uint64_t line) {
    const char **given = grep->invocation->options;
    span guid = given[GUIDS] ? record_global_id(grep->model, &grep->scratch, record) : NO_SPAN;
    if (given[JSON]) {
        put_json(grep, record, line);
    } else if (!given[GUIDS]) {
        put_prefix(grep, line);
        put_record(grep, record);
    } else if (guid.len) {
        put_prefix(grep, line);
        buf_printable(&grep->line, guid);
    }
    if (grep->line.count)
        end_line(grep);
    arena_reset(&grep->scratch);
}

static enum status end_file(struct grep *grep) {
    struct invocation *invocation = grep->invocation;
    if (invocation->options[QUIET]) {
        invocation->satisfied = grep->count > 0;
    } else if (invocation->options[NAMES] && grep->count) {
        put_file(grep, "");
        end_line(grep);
    } else if (invocation->options[COUNT] && !invocation->options[NAMES]) {
        if (grep->names_file)
            put_file(grep, ":");
        buf_unsigned(&grep->line, grep->count);
        end_line(grep);
    }
    output_flush(invocation->out);
    return grep->count ? STATUS_OK : STATUS_NO;
}

// The classes that -v chooses from: products and their types, or every record if the file is not
// IFC.
static void add_invert_range(struct classes *classes, const struct schema *schema) {
    classes_add(classes, schema, IfcProduct);
    classes_add(classes, schema, IfcTypeProduct);
    for (size_t cls = 0; !schema && cls < CLASS_COUNT; cls++)
        classes->has[cls] = true;
}

static size_t prefilter(void *context, unsigned worker, struct scanned_record *records,
                        size_t count) {
    const struct grep *grep = context;
    bool invert = grep->invocation->options[INVERT];
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        struct record record = record_of_scanned(grep->model, &records[i]);
        if (selection_matches(grep->invocation->bound, worker, &record) != invert)
            records[kept++] = records[i];
    }
    return kept;
}

static bool take_matches(void *context, const struct scanned_record *records, size_t count) {
    struct grep *grep = context;
    struct invocation *invocation = grep->invocation;
    for (size_t i = 0; i < count && grep->count < grep->max_count; i++, grep->count++) {
        struct record record = record_of_scanned(grep->model, &records[i]);
        if (!invocation->options[INVERT])
            selection_note_match(invocation->bound, &record);
        if (grep->prints)
            print(grep, &record,
                  invocation->options[LINES] ? source_line(grep->model->source, record.text.at)
                                             : 0);
    }
    return output_flush(invocation->out) && grep->count < grep->max_count;
}

static bool stream(struct invocation *invocation, struct model *model, enum status *status) {
    struct grep *grep = invocation->state;
    if (!invocation->plan.streams || (grep->prints && grep->depth))
        return false;
    grep->model = model;
    grep->count = 0;
    struct classes range = {0};
    struct record_sink sink = {invocation->plan.any_class ? NULL : invocation->plan.matches.has,
                               prefilter, take_matches, grep};
    if (invocation->options[INVERT]) {
        add_invert_range(&range, model->schema);
        sink.wanted = range.has;
    }
    sink.releases_pages = true;
    sink.needs_lines = grep->prints && invocation->options[LINES];
    if (grep->max_count && !source_scan(model->source, &sink))
        return true;
    if (grep->count < grep->max_count && !invocation->options[INVERT])
        selection_report(invocation->bound, grep->count > 0);
    *status = end_file(grep);
    return true;
}

static bool needs(struct invocation *invocation, const struct model *model,
                  struct classes *classes) {
    const struct grep *grep = invocation->state;
    if (invocation->options[INVERT])
        add_invert_range(classes, model->schema);
    return !(grep->prints && grep->depth);
}

static struct bits invert(const struct model *model, struct arena *arena, struct bits matches) {
    struct classes range = {0};
    add_invert_range(&range, model->schema);
    struct bits others = bits_new(arena, model_size(model));
    rec_vec list = model_list_classes(model, arena, &range);
    EACH (const rec, r, list)
        bits_add(others, *r);
    bits_subtract(others, matches);
    return others;
}

// Adds what the records refer to, breadth first.
static void add_referenced(const struct model *model, struct arena *arena, struct bits shown,
                           uint64_t depth) {
    rec_vec queue = {0};
    EACH_BIT (r, shown)
        PUSH(arena, &queue, (rec)r);
    for (size_t next = 0; depth > 0 && next < queue.count; depth--)
        for (size_t level_end = queue.count; next < level_end; next++)
            EACH_REC (target, model, model_record(model, queue.at[next]).args)
                if (bits_add_atomic(shown, target))
                    PUSH(arena, &queue, target);
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    struct grep *grep = invocation->state;
    grep->model = model;
    grep->count = 0;
    struct bits shown = invocation_select(invocation, model, scratch);
    if (invocation->options[INVERT])
        shown = invert(model, scratch, shown);
    EACH_BIT (r, shown) {
        if (grep->count < grep->max_count)
            grep->count++;
        else
            bits_remove(shown, r);
    }
    if (grep->prints) {
        if (grep->depth)
            add_referenced(model, scratch, shown, grep->depth);
        EACH_BIT (r, shown) {
            struct record record = model_record(model, (rec)r);
            print(grep, &record, invocation->options[LINES] ? model_line(model, (rec)r) : 0);
        }
    }
    return end_file(grep);
}

// As in grep, with -q a match gives exit 0 even if another file could not be read.
static enum status finish(struct invocation *invocation, enum status status) {
    struct grep *grep = invocation->state;
    if (grep)
        arena_free(&grep->scratch);
    return invocation->satisfied ? STATUS_OK : status;
}

const struct stage grep_stage = {
    .name = "grep",
    .operands = "QUERY",
    .summary = "print or count the records that match",
    .examples = "ifcsift grep -c IfcPipeSegment plant.ifc\n"
                "ifcsift grep -n 'IfcValve, system=Heating' plant.ifc\n"
                "ifcsift grep --json '/(?i)boiler/' plant.ifc\n",
    .options = options,
    .many_files = true,
    .prints_while_reading = prints_while_reading,
    .prepare = prepare,
    .stream = stream,
    .needs = needs,
    .run = run,
    .finish = finish,
};
