#include "cli/terminal.h"

#include <stdio.h>
#include <time.h>

#include "base/system/files.h"
#include "base/utf8.h"

// Work that is over sooner than this shows no bar.
static const double first_draw_after = 0.5, draw_every = 0.1;
enum { BAR_WIDTH = 30 };

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

struct terminal terminal_open(const struct command *command, const struct console *console) {
    bool quiet = false, prints_early = false;
    EACH (const struct chain_entry, entry, command->entries) {
        const struct invocation *invocation = &entry->invocation;
        quiet |= invocation->quiet || chain_entry_has_option(entry, "quiet");
        prints_early |= invocation->stage->prints_while_reading &&
                        invocation->stage->prints_while_reading(invocation);
    }
    // A progress bar would get mixed up with lines that are printed as they are found.
    bool shares_screen =
        prints_early && !command->globals[GLOBAL_OUTPUT] && console->stdout_is_terminal;
    bool is_terminal = console->stderr_is_terminal;
    return (struct terminal){
        .color = console_color(console, command->globals[GLOBAL_COLOR], is_terminal),
        .shows_progress = is_terminal && !console->dumb && !quiet && !shares_screen,
        .next_draw = now() + first_draw_after,
    };
}

// Not through stdio, which on Windows knows nothing of UTF-8.
static void put(const char *text) {
    write_all(STDERR_FILENO, span_of(text));
}

// Puts a line that was to be written in one piece. With no memory for that, it puts the two parts.
static void put_line(struct buf *line, const char *label, const char *text) {
    const char *whole = buf_string(line);
    if (failed(line->arena->diag)) {
        put(label);
        put(text);
        whole = "\n";
    }
    put(whole);
}

static void erase_bar(struct terminal *terminal) {
    if (terminal->bar_is_up)
        put("\r\033[K");
    terminal->bar_is_up = false;
}

// The cursor is left at the start of the bar, so that a line of findings writes over it.
void terminal_progress(void *user, const char *task, uint64_t done, uint64_t total) {
    struct terminal *terminal = user;
    if (!task)
        erase_bar(terminal);
    if (!task || now() < terminal->next_draw)
        return;
    terminal->next_draw = now() + draw_every;
    terminal->bar_is_up = true;
    char line[MESSAGE_SIZE];
    if (!total) {
        snprintf(line, sizeof line, "\r%s: %.0f MB\033[K\r", task, (double)done / 1e6);
        put(line);
        return;
    }
    double part = done < total ? (double)done / (double)total : 1;
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < part * BAR_WIDTH ? '#' : '-';
    snprintf(line, sizeof line, "\r%s [%s] %3.0f%%\033[K\r", task, bar, part * 100);
    put(line);
}

// One write for each message, so that the messages of the commands in a pipe do not mix.
static void show(struct terminal *terminal, const char *color, const char *label,
                 const char *text) {
    erase_bar(terminal);
    struct diag diag = {0};
    struct arena arena = {&diag};
    struct buf shown = {&arena};
    buf_format(&shown, "%s%s%s", terminal->color ? color : "", label,
               terminal->color && *color ? "\033[0m" : "");
    for (span rest = span_of(text), line; span_split(&rest, '\n', &line);) {
        buf_printable(&shown, line);
        buf_char(&shown, '\n');
    }
    put_line(&shown, label, text);
    arena_free(&arena);
}

// A finding is already safe to show, and has its own colours.
static void show_finding(struct terminal *terminal, const char *text) {
    erase_bar(terminal);
    struct diag diag = {0};
    struct arena arena = {&diag};
    struct buf shown = {&arena};
    buf_text(&shown, text);
    buf_char(&shown, '\n');
    put_line(&shown, "", text);
    arena_free(&arena);
}

void terminal_error(struct terminal *terminal, const char *text) {
    show(terminal, "\033[1;31m", "ifcsift: ", text);
}

void terminal_message(void *user, ifcsift_message kind, const char *text) {
    struct terminal *terminal = user;
    if (kind == IFCSIFT_SKIPPED) {
        terminal_error(terminal, text);
    } else if (kind == IFCSIFT_WARNING) {
        show(terminal, "\033[1;33m", "ifcsift: warning: ", text);
    } else if (kind == IFCSIFT_SUMMARY) {
        show(terminal, "", "", text);
    } else {
        show_finding(terminal, text);
    }
}
