#include "io/write/zip_write.h"

#include "base/utf8.h"
#include "io/zip_layout.h"

enum {
    FIXED_DATE = (1 << 5 | 1) << 16, // 1 January 1980, where zip's calendar starts
    VERSION_DEFLATE = 20,
    VERSION_ZIP64 = 45,
    MADE_ON_UNIX = 3 << 8 | VERSION_ZIP64,
};
#define REGULAR_FILE_ATTRIBUTES (UINT64_C(0100644) << 32)

static void emit(struct zip_writer *writer, span bytes) {
    if (!failed(writer->directory.arena->diag))
        writer->write(writer->context, bytes);
    writer->written += bytes.len;
}

// A number that does not fit is written as the highest that does.
static void put(struct buf *buf, uint64_t number, size_t size) {
    if (size < sizeof number && number >> 8 * size)
        number = UINT64_MAX;
    for (size_t i = 0; i < size; i++)
        buf_char(buf, (char)(number >> 8 * i));
}

static bool needs_zip64(uint64_t number) {
    return number >= UINT32_MAX;
}

// The extra fields of a header: a Zip64 field that holds `numbers`, if there are any, and then all
// the other fields of `old`.
static span extra_fields(struct arena *arena, span old, const uint64_t *numbers, size_t count) {
    struct buf extra = {arena};
    if (count) {
        put(&extra, ZIP64_FIELD, 2);
        put(&extra, 8 * count, 2);
    }
    for (size_t i = 0; i < count; i++)
        put(&extra, numbers[i], 8);
    if (old.len) {
        span stale = zip_find_field(old, ZIP64_FIELD);
        buf_add(&extra, span_between(old.at, stale.at));
        buf_add(&extra, span_between(span_end(stale), span_end(old)));
    }
    if (extra.count > UINT16_MAX)
        fail_at(arena->diag, 0, "an entry of the zip archive has no room left for Zip64 sizes");
    return buf_span(&extra);
}

// Puts the fields that both kinds of header have, and returns the extra fields that must follow the
// name. With any Zip64 field, both sizes go in it, as a local header requires.
static span put_shared_fields(struct buf *header, const struct zip_entry *entry, bool central) {
    const uint64_t numbers[] = {entry->size, entry->data.len, entry->start};
    bool far = central && needs_zip64(entry->start);
    bool zip64 = far || needs_zip64(entry->size) || needs_zip64(entry->data.len);
    span extra = extra_fields(header->arena, central ? entry->extra : entry->local_extra, numbers,
                              zip64 ? 2 + (size_t)far : 0);
    put(header, size_max(entry->needs_version, zip64 ? VERSION_ZIP64 : 0), 2);
    put(header, entry->flags, 2);
    put(header, entry->method, 2);
    put(header, entry->dos_date, 4);
    put(header, entry->crc, 4);
    put(header, zip64 ? UINT32_MAX : entry->data.len, 4);
    put(header, zip64 ? UINT32_MAX : entry->size, 4);
    put(header, entry->name.len, 2);
    put(header, extra.len, 2);
    return extra;
}

static void add_to_directory(struct zip_writer *writer, const struct zip_entry *entry) {
    struct buf *header = &writer->directory;
    buf_text(header, CENTRAL_MAGIC);
    put(header, entry->made_by, 2);
    span extra = put_shared_fields(header, entry, true);
    put(header, entry->comment.len, 2);
    put(header, 0, 2); // the disk
    put(header, entry->attributes, 6);
    put(header, entry->start, 4);
    buf_add(header, entry->name);
    buf_add(header, extra);
    buf_add(header, entry->comment);
    writer->count++;
}

// Writes the local header and the content, and notes in the entry what they are.
static void write_entry(struct zip_writer *writer, struct zip_entry *entry,
                        struct zip_content content) {
    entry->data = content.deflated;
    entry->size = content.size;
    entry->crc = content.crc;
    entry->start = writer->written;
    entry->method = METHOD_DEFLATE;
    entry->needs_version = VERSION_DEFLATE;
    entry->flags &= ZIP_UTF8_NAME;
    struct buf header = {writer->directory.arena};
    buf_text(&header, LOCAL_MAGIC);
    span extra = put_shared_fields(&header, entry, false);
    buf_add(&header, entry->name);
    buf_add(&header, extra);
    emit(writer, buf_span(&header));
    emit(writer, entry->data);
}

static void put_zip64_end(struct zip_writer *writer, uint64_t directory_size) {
    struct buf *end = &writer->directory;
    buf_text(end, END64_MAGIC);
    put(end, END64_SIZE - 12, 8); // the size of the rest
    put(end, MADE_ON_UNIX, 2);
    put(end, VERSION_ZIP64, 2);
    put(end, 0, 8); // this disk, and the directory's
    put(end, writer->count, 8);
    put(end, writer->count, 8);
    put(end, directory_size, 8);
    put(end, writer->written, 8);
    buf_text(end, LOCATOR_MAGIC);
    put(end, 0, 4); // the disk
    put(end, writer->written + directory_size, 8);
    put(end, 1, 4); // the number of disks
}

static void finish(struct zip_writer *writer, span comment) {
    struct buf *end = &writer->directory;
    uint64_t directory_size = end->count;
    if (writer->count >= UINT16_MAX || needs_zip64(directory_size) || needs_zip64(writer->written))
        put_zip64_end(writer, directory_size);
    buf_text(end, END_MAGIC);
    put(end, 0, 4); // this disk, and the directory's
    put(end, writer->count, 2);
    put(end, writer->count, 2);
    put(end, directory_size, 4);
    put(end, writer->written, 4);
    put(end, comment.len, 2);
    buf_add(end, comment);
    emit(writer, buf_span(end));
}

void zip_add(struct zip_writer *writer, span name, struct zip_content content) {
    struct zip_entry entry = {.name = name,
                              .flags = utf8_valid(name) ? ZIP_UTF8_NAME : 0,
                              .made_by = MADE_ON_UNIX,
                              .dos_date = FIXED_DATE,
                              .attributes = REGULAR_FILE_ATTRIBUTES};
    write_entry(writer, &entry, content);
    add_to_directory(writer, &entry);
}

void zip_finish(struct zip_writer *writer) {
    finish(writer, NO_SPAN);
}

// Finds where the bytes of `replaced` end: at the next entry, or else at the directory. Fails if
// another entry could not be moved whole, because it is damaged or shares those bytes.
static bool find_end_of(const struct zip_archive *old, const struct zip_entry *replaced,
                        struct diag *diag, uint64_t *end) {
    *end = old->body.len;
    EACH (const struct zip_entry, entry, old->entries) {
        if (entry == replaced)
            continue;
        bool is_after = entry->start >= (uint64_t)(span_end(replaced->data) - old->body.at);
        if (!entry->data.at ||
            (!is_after && span_end(entry->data) > old->body.at + replaced->start))
            return fail_at(diag, 0,
                           "cannot rewrite the zip archive: another file in it is corrupt, and "
                           "would be lost");
        if (is_after && entry->start < *end)
            *end = entry->start;
    }
    return true;
}

void zip_rewrite(struct zip_writer *writer, const struct zip_archive *old,
                 const struct zip_entry *replaced, struct zip_content content) {
    uint64_t old_end;
    if (!find_end_of(old, replaced, writer->directory.arena->diag, &old_end))
        return;
    struct zip_entry renewed = *replaced;
    emit(writer, (span){old->body.at, replaced->start});
    write_entry(writer, &renewed, content);
    uint64_t new_end = writer->written;
    emit(writer, span_between(old->body.at + old_end, span_end(old->body)));
    EACH (const struct zip_entry, entry, old->entries) {
        struct zip_entry moved = *entry;
        if (entry->start >= old_end)
            moved.start = entry->start - old_end + new_end;
        add_to_directory(writer, entry == replaced ? &renewed : &moved);
    }
    finish(writer, old->comment);
}
