#include "api/console.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/number.h"

// COLUMNS comes first, as POSIX has it.
static size_t terminal_width(int fd) {
    enum { USUAL_WIDTH = 80, WIDEST = 10000 };
    const char *columns = getenv("COLUMNS");
    uint64_t width;
    if (columns && parse_unsigned(span_of(columns), &width) && width > 0)
        return width < WIDEST ? (size_t)width : WIDEST;
    struct winsize size;
    return ioctl(fd, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : USUAL_WIDTH;
}

struct console console_detect(void) {
    const char *no_color = getenv("NO_COLOR"), *term = getenv("TERM");
    return (struct console){
        .stdin_is_terminal = isatty(STDIN_FILENO),
        .stdout_is_terminal = isatty(STDOUT_FILENO),
        .stderr_is_terminal = isatty(STDERR_FILENO),
        .width = isatty(STDOUT_FILENO) ? terminal_width(STDOUT_FILENO) : 0,
        .stderr_width = isatty(STDERR_FILENO) ? terminal_width(STDERR_FILENO) : 0,
        .no_color = no_color && *no_color,
        .dumb = term && strcmp(term, "dumb") == 0,
    };
}

bool console_color(const struct console *console, const char *when, bool is_terminal) {
    if (when && strcmp(when, "auto") != 0)
        return strcmp(when, "always") == 0;
    return is_terminal && !console->no_color && !console->dumb;
}
