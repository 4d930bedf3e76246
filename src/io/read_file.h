// Reads a small side file whole: queries, a list of GlobalIds, a table.
#ifndef IO_READ_FILE_H
#define IO_READ_FILE_H

#include "base/arena.h"

// The bytes of a path, or of standard input for "-", as they are.
bool read_file(struct arena *arena, const char *path, span *bytes);

// The same as UTF-8 text, however it was saved: without its byte order mark, from UTF-16, or from
// `encoding` (Windows-1252 for NULL) if it is not valid UTF-8. `guessed`, which may be NULL, tells
// whether Windows-1252 was assumed.
bool read_text_file(struct arena *arena, const char *path, const char *encoding, span *text,
                    bool *guessed);

#endif
