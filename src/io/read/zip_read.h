// Lists the entries of a zip archive that is in memory. Nothing is copied or converted, so that
// io/write/zip_write.h can put each field back as it was.
#ifndef IO_READ_ZIP_READ_H
#define IO_READ_ZIP_READ_H

#include "base/vec.h"

enum { METHOD_STORE = 0, METHOD_DEFLATE = 8, METHOD_DEFLATE64 = 9 };
enum { ZIP_ENCRYPTED = 1, ZIP_UTF8_NAME = 1 << 11 };

struct zip_entry {
    span name;      // in UTF-8 if the flags say so, and else in some code page
    span data;      // compressed, unless the method is METHOD_STORE
    uint64_t size;  // once inflated
    uint64_t start; // the offset of its local header
    uint32_t crc, method, flags, made_by, needs_version, dos_date;
    uint64_t attributes; // the internal ones in the low 16 bits, and then the external ones
    span extra, local_extra, comment;
};

struct zip_archive {
    VEC(struct zip_entry) entries;
    span body; // all that comes before the directory
    span comment;
};

static inline bool starts_zip(span bytes) {
    // The last two mark an archive that was to be split, and turned out to need only one part.
    return span_starts(bytes, "PK\3\4") || span_starts(bytes, "PK\5\6") ||
           span_starts(bytes, "PK\7\10") || span_starts(bytes, "PK00");
}

// The archive points into `bytes`. If only an entry's local header is damaged, its `data.at` is
// NULL.
bool zip_read(struct zip_archive *archive, struct arena *arena, span bytes);

// The first extra field of this kind, with its head. If there is none, it is empty.
span zip_find_field(span extra, unsigned kind);

#endif
