// What the process's standard streams are, and what its environment says about them.
//
// Only the outermost caller detects this: main() for the program, and ifcsift_run and ifcsift_apply
// for other users of the library, which promise to behave as the program does. The chain is handed
// the result, and stages see only their `settings`. A zeroed console has no terminal.
#ifndef API_CONSOLE_H
#define API_CONSOLE_H

#include <stdbool.h>
#include <stddef.h>

struct console {
    bool stdin_is_terminal, stdout_is_terminal, stderr_is_terminal;
    size_t width;        // of the terminal on standard output, in columns; 0 if there is none
    size_t stderr_width; // likewise
    bool no_color;       // NO_COLOR is set
    bool dumb;           // TERM=dumb: no colour, and no cursor movement
};

struct console console_detect(void);

// Whether a stream gets colour. `when` is the value of --color, or NULL.
bool console_color(const struct console *console, const char *when, bool is_terminal);

#endif
