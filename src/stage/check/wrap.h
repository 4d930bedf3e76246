// Breaks text into lines for a terminal.
#ifndef STAGE_CHECK_WRAP_H
#define STAGE_CHECK_WRAP_H

#include "base/buf.h"

struct paragraph {
    size_t width;     // of the screen
    size_t start;     // the column that the buffer's last line has reached
    size_t indent;    // of the further lines
    size_t max_lines; // what does not fit in these is replaced by "..."
};

// Appends printable text, with no line break at its end, and returns the column that it ends at.
// Lines break at spaces, but not inside a `command`, which may be copied, unless that is too long.
size_t buf_wrap(struct buf *buf, span text, struct paragraph paragraph);

#endif
