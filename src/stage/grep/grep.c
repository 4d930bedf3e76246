// grep: prints or counts the records that a query matches.
#include "stage/grep/lines.h"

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

struct grep {
    struct invocation *invocation;
    uint64_t max_count, depth;
    bool prints;
    struct line_printer printer;
    uint64_t count; // in the current file
};

static bool prints_while_reading(const struct invocation *invocation) {
    return !invocation->options[COUNT];
}

static bool prepare(struct invocation *invocation) {
    struct grep *grep = invocation->state = NEW(&invocation->arena, struct grep);
    if (!grep)
        return false;
    const char **given = invocation->options;
    *grep = (struct grep){invocation, UINT64_MAX};
    grep->prints = !given[COUNT] && !given[NAMES] && !given[QUIET];
    grep->printer = (struct line_printer){
        invocation,
        .form = given[JSON]    ? LINE_JSON
                : given[GUIDS] ? LINE_GLOBAL_ID
                               : LINE_AS_WRITTEN,
        .names_file = given[WITH_FILE] || (invocation->settings->many_files && !given[NO_FILE]),
        .numbers_lines = given[LINES] != NULL,
        .line = {&invocation->arena},
    };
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

static enum status end_file(struct grep *grep) {
    struct invocation *invocation = grep->invocation;
    struct line_printer *printer = &grep->printer;
    if (invocation->options[QUIET]) {
        invocation->satisfied = grep->count > 0;
    } else if (invocation->options[NAMES] && grep->count) {
        put_file_name(printer);
        end_line(printer);
    } else if (invocation->options[COUNT] && !invocation->options[NAMES]) {
        if (printer->names_file) {
            put_file_name(printer);
            buf_char(&printer->line, ':');
        }
        buf_unsigned(&printer->line, grep->count);
        end_line(printer);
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
    return selection_filter(grep->invocation->bound, worker, records, count,
                            grep->invocation->options[INVERT] != NULL);
}

static void format_matches(void *context, const struct scanned_record *records, size_t count,
                           struct buf *text) {
    const struct grep *grep = context;
    format_scanned(&grep->printer, records, size_min(count, grep->max_count), text);
}

// Counts matches up to --max-count, and returns how many of them that took.
static size_t count_matches(struct grep *grep, const struct scanned_record *records, size_t count) {
    size_t taken = size_min(count, grep->max_count - grep->count);
    if (!grep->invocation->options[INVERT])
        selection_note_matches(grep->invocation->bound, records, taken);
    grep->count += taken;
    return taken;
}

static bool take_matches(void *context, const struct scanned_record *records, size_t count) {
    struct grep *grep = context;
    count_matches(grep, records, count);
    return grep->count < grep->max_count;
}

static bool print_matches(void *context, const struct scanned_record *records, size_t count,
                          span text) {
    struct grep *grep = context;
    size_t taken = count_matches(grep, records, count);
    print_scanned(&grep->printer, records, taken, text, taken == count);
    return output_flush(grep->invocation->out) && grep->count < grep->max_count;
}

static bool stream(struct invocation *invocation, struct model *model, enum status *status) {
    struct grep *grep = invocation->state;
    if (!invocation->plan.streams || (grep->prints && grep->depth))
        return false;
    grep->printer.model = model;
    grep->count = 0;
    struct classes range = {0};
    struct record_sink sink = {invocation->plan.any_class ? NULL : invocation->plan.matches.has,
                               prefilter, take_matches, grep};
    if (invocation->options[INVERT]) {
        add_invert_range(&range, model->schema);
        sink.wanted = range.has;
    }
    sink.format = grep->prints ? format_matches : NULL;
    sink.take_formatted = print_matches;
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
    grep->printer.model = model;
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
        print_records(&grep->printer, shown);
    }
    return end_file(grep);
}

// As in grep, with -q a match gives exit 0 even if another file could not be read.
static enum status finish(struct invocation *invocation, enum status status) {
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
