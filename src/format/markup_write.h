// Writes text into XML or HTML, where it stays text whatever it holds.
#ifndef FORMAT_MARKUP_WRITE_H
#define FORMAT_MARKUP_WRITE_H

#include "base/buf.h"

// For an element's content, or an attribute in double quotes. XML has no way to write most control
// characters, so all of them are spelt out as on a terminal: \n, \x1b.
void buf_markup(struct buf *buf, span text);

// The same, between two pieces of markup, which are written as they are.
void buf_markup_between(struct buf *buf, const char *before, span text, const char *after);

#endif
