// Standard error: messages, colour and the progress bar.
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include "api/command.h"
#include "ifcsift.h"

struct terminal {
    bool color, shows_progress;
    bool bar_is_up;
    double next_draw; // in seconds
};

struct terminal terminal_open(const struct command *command, const struct console *console);
void terminal_error(struct terminal *terminal, const char *text);

// The library's callbacks. Their `user` argument is the terminal.
ifcsift_message_fn terminal_message;
ifcsift_progress_fn terminal_progress;

#endif
