#include "api/console.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/number.h"
#include "base/system/process.h"

// COLUMNS comes first, as POSIX has it.
static size_t terminal_width(int fd) {
    enum { USUAL_WIDTH = 80, WIDEST = 10000 };
    const char *columns = getenv("COLUMNS");
    uint64_t width;
    if (columns && parse_unsigned(span_of(columns), &width) && width > 0)
        return width < WIDEST ? (size_t)width : WIDEST;
    size_t reported = terminal_columns(fd);
    return reported ? reported : USUAL_WIDTH;
}

struct console console_detect(void) {
    const char *no_color = getenv("NO_COLOR");
    return (struct console){
        .stdin_is_terminal = file_is_terminal(STDIN_FILENO),
        .stdout_is_terminal = file_is_terminal(STDOUT_FILENO),
        .stderr_is_terminal = file_is_terminal(STDERR_FILENO),
        .width = file_is_terminal(STDOUT_FILENO) ? terminal_width(STDOUT_FILENO) : 0,
        .stderr_width = file_is_terminal(STDERR_FILENO) ? terminal_width(STDERR_FILENO) : 0,
        .no_color = no_color && *no_color,
        .dumb = terminal_is_dumb(),
    };
}

bool console_color(const struct console *console, const char *when, bool is_terminal) {
    if (when && strcmp(when, "auto") != 0)
        return strcmp(when, "always") == 0;
    return is_terminal && !console->no_color && !console->dumb;
}
