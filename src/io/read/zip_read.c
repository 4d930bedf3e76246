#include "io/read/zip_read.h"

#include "io/read/raw_input.h"
#include "io/zip_layout.h"

// A part of the bytes; `at` is NULL if it would reach past their end.
static span slice(span bytes, uint64_t start, uint64_t size) {
    return start <= bytes.len && size <= bytes.len - start ? (span){bytes.at + start, size}
                                                           : (span){NULL, 0};
}

static uint32_t read16(span header, size_t at) {
    return (uint32_t)little_endian(header.at + at, 2);
}

static uint32_t read32(span header, size_t at) {
    return (uint32_t)little_endian(header.at + at, 4);
}

span zip_find_field(span extra, unsigned kind) {
    while (extra.len >= FIELD_HEAD_SIZE) {
        span field = slice(extra, 0, FIELD_HEAD_SIZE + read16(extra, FIELD_SIZE_AT));
        if (!field.at)
            break;
        if (read16(field, 0) == kind)
            return field;
        extra = span_between(span_end(field), span_end(extra));
    }
    return (span){extra.at, 0};
}

static void read_zip64_numbers(span extra, uint64_t *const numbers[], size_t count) {
    span field = zip_find_field(extra, ZIP64_FIELD);
    for (size_t i = 0, at = FIELD_HEAD_SIZE; i < count && at + 8 <= field.len; i++) {
        if (*numbers[i] == UINT32_MAX) {
            *numbers[i] = little_endian(field.at + at, 8);
            at += 8;
        }
    }
}

static void find_data(struct zip_entry *entry, span body, uint64_t stored_size) {
    span local = slice(body, entry->start, LOCAL_SIZE);
    if (!span_starts(local, LOCAL_MAGIC))
        return;
    uint64_t extra_at = entry->start + LOCAL_SIZE + read16(local, LOCAL_NAME_SIZE_AT);
    size_t extra_size = read16(local, LOCAL_EXTRA_SIZE_AT);
    entry->local_extra = slice(body, extra_at, extra_size);
    entry->data = slice(body, extra_at + extra_size, stored_size);
}

// Takes a central header from the front of the directory. False if there is none.
static bool take_entry(struct zip_entry *entry, span *directory, span body) {
    span header = slice(*directory, 0, CENTRAL_SIZE);
    if (!span_starts(header, CENTRAL_MAGIC))
        return false;
    size_t extra_at = CENTRAL_SIZE + read16(header, CENTRAL_NAME_SIZE_AT);
    size_t comment_at = extra_at + read16(header, CENTRAL_EXTRA_SIZE_AT);
    span comment = slice(*directory, comment_at, read16(header, CENTRAL_COMMENT_SIZE_AT));
    if (!comment.at)
        return false;
    *entry = (struct zip_entry){.name = span_between(span_end(header), header.at + extra_at),
                                .size = read32(header, CENTRAL_PLAIN_SIZE_AT),
                                .start = read32(header, CENTRAL_START_AT),
                                .crc = read32(header, CENTRAL_CRC_AT),
                                .method = read16(header, CENTRAL_METHOD_AT),
                                .flags = read16(header, CENTRAL_FLAGS_AT),
                                .made_by = read16(header, CENTRAL_MADE_BY_AT),
                                .needs_version = read16(header, CENTRAL_NEEDS_AT),
                                .dos_date = read32(header, CENTRAL_DATE_AT),
                                .attributes = little_endian(header.at + CENTRAL_ATTRIBUTES_AT, 6),
                                .extra = span_between(header.at + extra_at, comment.at),
                                .comment = comment};
    uint64_t stored_size = read32(header, CENTRAL_STORED_SIZE_AT);
    uint64_t *const numbers[] = {&entry->size, &stored_size, &entry->start};
    read_zip64_numbers(entry->extra, numbers, COUNT_OF(numbers));
    find_data(entry, body, stored_size);
    *directory = span_between(span_end(comment), span_end(*directory));
    return true;
}

struct zip_end {
    span directory, comment;
    uint64_t count;
    bool split; // the file is one part of several
};

// Reads the end that may be at `at`. False unless it leads to a directory, since its magic may also
// be in a comment, or in an archive inside this one.
static bool read_end(struct zip_end *end, span bytes, size_t at) {
    span record = {bytes.at + at, END_SIZE}, before = {bytes.at, at};
    if (!span_starts(record, END_MAGIC))
        return false;
    uint64_t start = read32(record, END_DIRECTORY_AT), size = read32(record, END_DIRECTORY_SIZE_AT);
    end->count = read16(record, END_COUNT_AT);
    end->split = read16(record, END_DISK_AT) && read16(record, END_DISK_AT) != UINT16_MAX;
    span locator = slice(before, at - LOCATOR_SIZE, LOCATOR_SIZE), end64 = NO_SPAN;
    if (span_starts(locator, LOCATOR_MAGIC))
        end64 = slice(before, little_endian(locator.at + LOCATOR_END64_AT, 8), END64_SIZE);
    if (span_starts(end64, END64_MAGIC)) {
        start = little_endian(end64.at + END64_DIRECTORY_AT, 8);
        size = little_endian(end64.at + END64_DIRECTORY_SIZE_AT, 8);
        end->count = little_endian(end64.at + END64_COUNT_AT, 8);
    }
    end->directory = slice(before, start, size);
    end->comment = slice(bytes, at + END_SIZE, read16(record, END_COMMENT_SIZE_AT));
    return end->comment.at && (at == 0 || span_starts(end->directory, CENTRAL_MAGIC));
}

static bool find_end(struct zip_end *end, span bytes) {
    size_t farthest = size_min(bytes.len, END_SIZE + UINT16_MAX);
    for (size_t back = END_SIZE; back <= farthest; back++)
        if (read_end(end, bytes, bytes.len - back))
            return end->directory.at != NULL;
    return false;
}

bool zip_read(struct zip_archive *archive, struct arena *arena, span bytes) {
    *archive = (struct zip_archive){0};
    struct zip_end end = {0};
    bool sound = find_end(&end, bytes);
    if (!sound && (end.split || span_starts(bytes, "PK\7\10")))
        return fail_at(arena->diag, 0,
                       "the zip archive is truncated, or is one part of several; "
                       "`zip -s 0 FILE --out WHOLE.zip` joins parts");
    if (sound) {
        archive->body = span_between(bytes.at, end.directory.at);
        archive->comment = end.comment;
    }
    for (struct zip_entry entry; sound && end.directory.len;)
        sound = take_entry(&entry, &end.directory, archive->body) &&
                PUSH(arena, &archive->entries, entry);
    // With no Zip64 end, the count of a long directory has wrapped round or stuck at its highest.
    if (!sound || archive->entries.count < end.count)
        return fail_at(arena->diag, 0, "the zip archive is truncated or corrupt");
    return true;
}
