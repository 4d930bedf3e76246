// Findings for a terminal: an entry for each cause, and about two screens for each file.
//
//     160 errors: an occurrence repeats the PredefinedType of its type [OJT001]
//         line 90: 'Bend DN25': PredefinedType is BEND, but its type #80 already says BEND
//       > unset it with `ifcsift fix --conflicts`
//
// The report is laid out in ever shorter styles until one fits.
#include <inttypes.h>

#include "base/utf8.h"
#include "stage/check/causes.h"
#include "stage/check/wrap.h"

enum {
    MAX_LINES = 46, // with the summary and the prompt, two screens of 24 lines
    MAX_EXAMPLES = 20,
    USUAL_WIDTH = 80,
    NARROWEST = 40,
    INDENT = 4,
    // Above this many records, it is not worth a search of the model to name the elements of a few
    // examples.
    MAX_SEARCHED = 1000000,
};

struct style {
    size_t examples;                    // of each cause
    size_t example_lines, advice_lines; // at most, of each
};

// The first is only for a report that it shows whole, or that has just one cause.
static const struct style styles[] = {
    {MAX_EXAMPLES, 8, 8}, {3, 3, 8}, {3, 2, 4}, {2, 2, 4}, {1, 2, 4}, {1, 1, 2}, {1, 1, 1},
};

struct screen {
    struct check_report *report;
    struct arena *scratch;
    size_t width;
    size_t start;       // of this file's text, in the report's
    bool hides_nothing; // so far
};

static bool begin(struct check_report *report) {
    report->writer_state = NEW(&report->invocation->arena, struct causes);
    return report->writer_state != NULL;
}

static void begin_file(struct check_report *report, struct checked_file *file) {
    *(struct causes *)report->writer_state =
        (struct causes){MAX_EXAMPLES, .seeks_variety = true, .joins_classes = true};
    file->elements.never_searches =
        model_size(file->model) > MAX_SEARCHED && !report->paths.list.count && !report->baseline;
}

static void add_finding(struct check_report *report, struct checked_file *file,
                        const struct finding *finding) {
    causes_add(report->writer_state, report, file, finding);
}

static size_t lines_written(const struct screen *screen) {
    const struct buf *text = &screen->report->text;
    size_t count = 0;
    for (size_t i = screen->start; i < text->count; i++)
        count += text->at[i] == '\n';
    return count;
}

static void set_color(struct screen *screen, const char *code) {
    if (screen->report->color)
        buf_format(&screen->report->text, "\033[%sm", code);
}

static span printable(struct screen *screen, span text) {
    struct buf shown = {screen->scratch};
    buf_printable(&shown, text);
    return buf_span(&shown);
}

static size_t write_wrapped(struct screen *screen, span text, struct paragraph paragraph) {
    struct buf *out = &screen->report->text;
    paragraph.width = paragraph.width ? paragraph.width : screen->width;
    size_t column = buf_wrap(out, printable(screen, text), paragraph);
    if (span_ends(buf_span(out), "..."))
        screen->hides_nothing = false;
    return column;
}

// As --only takes it.
static span rule_label(struct screen *screen, const struct cause *cause) {
    const char *name = cause->listed->rule.name;
    return arena_format(screen->scratch, "[%s]",
                        cause->spans_classes ? strchr(name, '.') + 1 : name);
}

static void write_heading(struct screen *screen, const struct cause *cause, size_t max_lines) {
    struct buf *text = &screen->report->text;
    enum severity severity = cause->listed->rule.severity;
    span count = arena_format(screen->scratch, "%" PRIu64 " ", cause->count);
    const char *suffix = cause->count == 1 ? ":" : "s:";
    span label = rule_label(screen, cause);
    size_t label_width = utf8_width(printable(screen, label));
    // On one line, a long label gives way to the cause.
    size_t width =
        screen->width - (max_lines > 1 ? 0 : 1 + size_min(label_width, screen->width / 3));
    buf_add(text, count);
    write_severity(screen->report, severity, suffix);
    buf_char(text, ' ');
    set_color(screen, "1");
    size_t column = count.len + strlen(severity_name(severity)) + strlen(suffix) + 1;
    column = write_wrapped(screen, cause->text, (struct paragraph){width, column, 2, max_lines});
    set_color(screen, "0");
    if (max_lines > 1 && column + 1 + label_width > screen->width) {
        buf_text(text, "\n ");
        column = 1;
    }
    buf_char(text, ' ');
    set_color(screen, "2");
    write_wrapped(screen, label, (struct paragraph){.start = column + 1, .max_lines = 1});
    set_color(screen, "0");
    buf_char(text, '\n');
}

static span example_text(struct screen *screen, const struct example *example, bool brief) {
    struct buf text = {screen->scratch};
    example_write(&text, example, brief);
    return buf_span(&text);
}

// Under "Pset_PumpTypeCommon.Status must be given", "Pset_PumpTypeCommon.Status is missing" becomes
// "it is missing", so that the end of the line does not cut off what was found.
static span without_subject(struct screen *screen, const struct cause *cause, span problem) {
    const char *verb = problem.len ? memmem(problem.at, problem.len, " is ", strlen(" is ")) : NULL;
    if (!verb || !cause->listed->rule.specification ||
        !memmem(cause->text.at, cause->text.len, problem.at, (size_t)(verb - problem.at)))
        return problem;
    return arena_format(screen->scratch, "it%.*s", SPAN_ARG(span_between(verb, span_end(problem))));
}

// An example is in full wherever that takes no more lines than the style allows.
static void write_example(struct screen *screen, const struct cause *cause,
                          const struct example *example, const struct style *style) {
    enum { LOST_AT_A_BREAK = 12 };
    size_t room =
        style->example_lines * (screen->width - INDENT - LOST_AT_A_BREAK) + LOST_AT_A_BREAK;
    span text = example_text(screen, example, false);
    if (utf8_width(text) > room) {
        struct example brief = *example;
        brief.problem = without_subject(screen, cause, example->problem);
        text = example_text(screen, &brief, true);
        screen->hides_nothing = false;
    }
    if (!text.len)
        return;
    buf_format(&screen->report->text, "%*s", INDENT, "");
    write_wrapped(screen, text, (struct paragraph){0, INDENT, INDENT + 2, style->example_lines});
    buf_char(&screen->report->text, '\n');
}

// Those of a new kind come first, so that a few examples show how far the cause reaches.
static void write_examples(struct screen *screen, const struct cause *cause,
                           const struct style *style) {
    size_t written = 0;
    for (int new_kinds = 1; new_kinds >= 0; new_kinds--)
        EACH (const struct example, example, cause->examples)
            if (example->is_new_kind == (new_kinds == 1) && written < style->examples) {
                write_example(screen, cause, example, style);
                written++;
            }
    if (written < cause->count)
        screen->hides_nothing = false;
}

static void write_entry(struct screen *screen, const struct cause *cause,
                        const struct style *style) {
    struct buf advice = {screen->scratch}, *text = &screen->report->text;
    write_heading(screen, cause, style->advice_lines + 1);
    write_examples(screen, cause, style);
    cause_write_advice(&advice, cause);
    if (advice.count) {
        set_color(screen, "32");
        buf_format(text, "%*s", INDENT, "> ");
        write_wrapped(screen, buf_span(&advice),
                      (struct paragraph){0, INDENT, INDENT, style->advice_lines});
        set_color(screen, "0");
        buf_char(text, '\n');
    }
    arena_reset(screen->scratch);
}

static void write_hint(struct screen *screen) {
    if (screen->hides_nothing)
        return;
    const char *hint = screen->report->invocation->writes_model
                           ? "To see all findings in full, add `2>findings.txt`."
                           : "To see all findings in full, add `| less` or `-o FILE.html`.";
    set_color(screen, "2");
    write_wrapped(screen, span_of(hint), (struct paragraph){.max_lines = 3});
    set_color(screen, "0");
    buf_char(&screen->report->text, '\n');
}

static void start_again(struct screen *screen) {
    screen->report->text.count = screen->start;
    screen->hides_nothing = true;
}

// The first `favoured` causes get the style before this one.
static bool try_style(struct screen *screen, const struct causes *causes, const struct style *style,
                      size_t favoured) {
    start_again(screen);
    EACH (const struct cause, cause, causes->list) {
        write_entry(screen, cause, cause < causes->list.at + favoured ? style - 1 : style);
        if (lines_written(screen) >= MAX_LINES)
            return false;
    }
    return style != styles || screen->hides_nothing || causes->list.count == 1;
}

// With too many causes for any style, the first get entries, the next get one line each, and the
// last are only counted.
static void write_overflowing(struct screen *screen, const struct causes *causes) {
    enum { ENTRY_LINES = 4, LEAST_ENTRIES = 5 };
    uint64_t left_out[SEVERITY_COUNT] = {0};
    size_t causes_left_out = 0;
    start_again(screen);
    for (size_t i = 0; i < causes->list.count; i++) {
        const struct cause *cause = &causes->list.at[i];
        size_t lines = causes_left_out ? MAX_LINES : lines_written(screen);
        if (i < LEAST_ENTRIES || lines + ENTRY_LINES + causes->list.count - i <= MAX_LINES) {
            write_entry(screen, cause, &styles[COUNT_OF(styles) - 1]);
        } else if (lines + 1 + (i + 1 < causes->list.count) < MAX_LINES) {
            write_heading(screen, cause, 1);
        } else {
            left_out[cause->listed->rule.severity] += cause->count;
            causes_left_out++;
        }
    }
    screen->hides_nothing = false;
    if (causes_left_out)
        buf_format(&screen->report->text,
                   "... and %zu more cause%s: %" PRIu64 " error%s, %" PRIu64 " warning%s\n",
                   causes_left_out, plural(causes_left_out), left_out[SEVERITY_ERROR],
                   plural(left_out[SEVERITY_ERROR]), left_out[SEVERITY_WARNING],
                   plural(left_out[SEVERITY_WARNING]));
}

// Lines that the style leaves over go to the first causes.
static void write_entries(struct screen *screen, const struct causes *causes) {
    size_t style = 0;
    while (style < COUNT_OF(styles) && !try_style(screen, causes, &styles[style], 0))
        style++;
    if (style == COUNT_OF(styles)) {
        write_overflowing(screen, causes);
    } else if (style > 1) {
        size_t favoured = causes->list.count - 1;
        while (!try_style(screen, causes, &styles[style], favoured) && favoured)
            favoured--;
    }
}

static void end_file(struct check_report *report, struct checked_file *file) {
    const struct settings *settings = report->invocation->settings;
    struct causes *causes = report->writer_state;
    size_t width = report->invocation->writes_model ? settings->terminal_width_messages
                                                    : settings->terminal_width;
    struct screen screen = {report, &file->scratch,
                            size_max(width ? width : USUAL_WIDTH, NARROWEST)};
    if (!causes->list.count)
        return;
    if (settings->many_files) {
        set_color(&screen, "1;4");
        buf_printable(&report->text, span_of(file->model->name));
        set_color(&screen, "0");
        buf_char(&report->text, '\n');
    }
    screen.start = report->text.count;
    causes_sort(causes);
    write_entries(&screen, causes);
    write_hint(&screen);
}

const struct finding_writer finding_writer_terminal = {
    .format = "text",
    .detail = DETAIL_FULL,
    .begin = begin,
    .begin_file = begin_file,
    .finding = add_finding,
    .end_file = end_file,
};
