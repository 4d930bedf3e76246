// Lists the entries of a zip archive, through minizip, and picks the one that is the model.
#ifndef IO_READ_ZIP_READ_H
#define IO_READ_ZIP_READ_H

#include "base/vec.h"

enum { METHOD_STORE = 0, METHOD_DEFLATE = 8, METHOD_DEFLATE64 = 9 };
enum { ZIP_ENCRYPTED = 1, ZIP_UTF8_NAME = 1 << 11 };

struct zip_entry {
    const char *name;
    span data;           // compressed, unless the method is METHOD_STORE
    const char *problem; // why it cannot be read, such as "is encrypted"; or NULL
    uint64_t size;       // once inflated
    uint32_t crc, method, flags, made_by, dos_date, attributes;
};

struct zip_archive {
    VEC(struct zip_entry) entries;
    const struct zip_entry *model;
    const char *comment;
};

static inline bool starts_zip(span bytes) {
    return span_starts(bytes, "PK\3\4") || span_starts(bytes, "PK\5\6") ||
           span_starts(bytes, "PK\7\10");
}

// Fails unless there is exactly one model, and it can be read. The entries point into `bytes`.
bool zip_read(struct zip_archive *archive, struct arena *arena, span bytes);

#endif
