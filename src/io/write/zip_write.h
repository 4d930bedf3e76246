// Writes a zip archive from front to back, so that it can go to a pipe. The same entries always
// give the same bytes, and Zip64 is used only where a number needs it.
//
//     struct zip_writer writer = {write, context, .directory = {arena}};
//     zip_add(&writer, SPAN("plant.ifc"), content);
//     zip_finish(&writer);
#ifndef IO_WRITE_ZIP_WRITE_H
#define IO_WRITE_ZIP_WRITE_H

#include "base/buf.h"
#include "io/read/zip_read.h"
#include "io/write/deflater.h"

struct zip_writer {
    deflate_output_fn *write;
    void *context;
    struct buf directory;
    uint64_t written, count; // of bytes, and of entries
};

// What io/write/deflater.h made of an entry's bytes.
struct zip_content {
    span deflated;
    uint64_t size;
    uint32_t crc;
};

// A failure of these is in the diag of the directory's arena.

// Adds a regular file, dated 1 January 1980.
void zip_add(struct zip_writer *writer, span name, struct zip_content content);
void zip_finish(struct zip_writer *writer);

// Writes a whole archive: `old`, with new content for one of its entries. That entry keeps its
// name, date, comment and extra fields. The others are copied byte for byte, whatever their method.
void zip_rewrite(struct zip_writer *writer, const struct zip_archive *old,
                 const struct zip_entry *replaced, struct zip_content content);

#endif
