#include "api/console.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct console console_detect(void) {
    const char *no_color = getenv("NO_COLOR"), *term = getenv("TERM");
    return (struct console){
        .stdin_is_terminal = isatty(STDIN_FILENO),
        .stdout_is_terminal = isatty(STDOUT_FILENO),
        .stderr_is_terminal = isatty(STDERR_FILENO),
        .no_color = no_color && *no_color,
        .dumb = term && strcmp(term, "dumb") == 0,
    };
}

bool console_color(const struct console *console, const char *when, bool is_terminal) {
    if (when && strcmp(when, "auto") != 0)
        return strcmp(when, "always") == 0;
    return is_terminal && !console->no_color && !console->dumb;
}
