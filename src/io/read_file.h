// Reads the whole of a small file that is not a model: queries, a list of GlobalIds, a CSV table.
#ifndef IO_READ_FILE_H
#define IO_READ_FILE_H

#include "base/arena.h"

// The bytes of a path, or of standard input for "-", as they are.
bool read_file(struct arena *arena, const char *path, span *bytes);
// The same, but it stops as soon as it has more than `limit` bytes.
bool read_file_up_to(struct arena *arena, const char *path, size_t limit, span *bytes);

// A whole file, converted to UTF-8 with no byte order mark. UTF-16 is detected. Other text that is
// not valid UTF-8 is read in `encoding`, or in Windows-1252 if that is NULL. `not_unicode`, which
// may be NULL, tells whether it came to that.
bool read_text_file(struct arena *arena, const char *path, const char *encoding, span *text,
                    bool *not_unicode);

// The same for bytes that read_file gave, which `text` holds on entry.
bool decode_text_file(struct arena *arena, const char *path, const char *encoding, span *text,
                      bool *not_unicode);

#endif
