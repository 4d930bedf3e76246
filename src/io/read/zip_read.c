#include "io/read/zip_read.h"

#include <errno.h>
#include <unzip.h>

#include "base/utf8.h"
#include "io/file.h"
#include "io/read/raw_input.h"

enum { MAX_NAMES_SHOWN = 8, MAX_NAME_LENGTH = 200 };

// The archive is already in memory, so minizip reads it through these callbacks.
struct zip_memory_file {
    span bytes;
    uint64_t at;
};

static voidpf memory_open(voidpf file, const void *name, int mode) {
    (void)name, (void)mode;
    return file;
}

static uLong memory_read(voidpf opaque, voidpf stream, void *to, uLong size) {
    (void)stream;
    struct zip_memory_file *file = opaque;
    size_t count = size_min(size, file->bytes.len - file->at);
    memcpy(to, file->bytes.at + file->at, count);
    file->at += count;
    return count;
}

static ZPOS64_T memory_tell(voidpf opaque, voidpf stream) {
    (void)stream;
    return ((struct zip_memory_file *)opaque)->at;
}

static long memory_seek(voidpf opaque, voidpf stream, ZPOS64_T offset, int origin) {
    (void)stream;
    struct zip_memory_file *file = opaque;
    if (origin != ZLIB_FILEFUNC_SEEK_SET)
        offset += origin == ZLIB_FILEFUNC_SEEK_CUR ? file->at : file->bytes.len;
    if (offset > file->bytes.len)
        return -1;
    file->at = offset;
    return 0;
}

static int memory_succeed(voidpf opaque, voidpf stream) {
    (void)opaque, (void)stream;
    return 0;
}

// Where the fields lie in an entry's two headers, from PKWARE's APPNOTE.
enum { CENTRAL_SIZE = 46, STORED_SIZE_AT = 20, SIZE_AT = 24, START_AT = 42 };
enum { LOCAL_SIZE = 30, LOCAL_NAME_SIZE_AT = 26, LOCAL_EXTRA_SIZE_AT = 28 };
enum { ZIP64_FIELD = 1 };

// A part of the bytes; empty if it would reach past their end.
static span checked_slice(span bytes, uint64_t start, uint64_t size) {
    return start <= bytes.len && size <= bytes.len - start ? (span){bytes.at + start, size}
                                                           : NO_SPAN;
}

// A size or offset that does not fit 32 bits is stored as 0xFFFFFFFF, and its real value is the
// next number in the zip64 extra field. Older releases of minizip miss this where a long has 64
// bits.
static void read_zip64_numbers(span extra, uint64_t *const numbers[], size_t count) {
    while (extra.len >= 4) {
        span field = checked_slice(extra, 4, little_endian(extra.at + 2, 2));
        for (size_t i = 0, at = 0; little_endian(extra.at, 2) == ZIP64_FIELD && i < count; i++) {
            if (*numbers[i] == UINT32_MAX && at + 8 <= field.len) {
                *numbers[i] = little_endian(field.at + at, 8);
                at += 8;
            }
        }
        extra = span_between(extra.at + 4 + field.len, span_end(extra));
    }
}

// Finds the data of the entry whose central header is at `offset`. False if the headers are
// corrupt.
static bool find_entry_data(span bytes, uint64_t offset, const unz_file_info64 *info,
                            struct zip_entry *entry) {
    span central = checked_slice(bytes, offset, CENTRAL_SIZE);
    if (!span_starts(central, "PK\1\2"))
        return false;
    uint64_t compressed_size = little_endian(central.at + STORED_SIZE_AT, 4);
    uint64_t start = little_endian(central.at + START_AT, 4);
    entry->size = little_endian(central.at + SIZE_AT, 4);
    uint64_t *const numbers[] = {&entry->size, &compressed_size, &start};
    read_zip64_numbers(
        checked_slice(bytes, offset + CENTRAL_SIZE + info->size_filename, info->size_file_extra),
        numbers, COUNT_OF(numbers));
    span local = checked_slice(bytes, start, LOCAL_SIZE);
    if (!span_starts(local, "PK\3\4"))
        return false;
    start += LOCAL_SIZE + little_endian(local.at + LOCAL_NAME_SIZE_AT, 2) +
             little_endian(local.at + LOCAL_EXTRA_SIZE_AT, 2);
    entry->data = checked_slice(bytes, start, compressed_size);
    return entry->data.len == compressed_size;
}

static const char *problem_of(const struct zip_entry *entry) {
    if (entry->flags & ZIP_ENCRYPTED)
        return "is encrypted";
    if (entry->method == METHOD_DEFLATE64)
        return "is compressed with deflate64";
    if (entry->method != METHOD_STORE && entry->method != METHOD_DEFLATE)
        return "is compressed with a method other than deflate";
    return NULL;
}

static bool add_entry(struct zip_archive *archive, struct arena *arena, unzFile zip, span bytes) {
    unz_file_info64 info;
    if (unzGetCurrentFileInfo64(zip, &info, NULL, 0, NULL, 0, NULL, 0) != UNZ_OK)
        return false;
    char *name = NEW_ARRAY(arena, char, info.size_filename + 1);
    if (!name ||
        unzGetCurrentFileInfo64(zip, NULL, name, info.size_filename, NULL, 0, NULL, 0) != UNZ_OK)
        return false;
    struct zip_entry entry = {.name = name,
                              .crc = (uint32_t)info.crc,
                              .method = (uint32_t)info.compression_method,
                              .flags = (uint32_t)info.flag,
                              .made_by = (uint32_t)info.version,
                              .dos_date = (uint32_t)info.dosDate,
                              .attributes = (uint32_t)info.external_fa};
    entry.problem = find_entry_data(bytes, unzGetOffset64(zip), &info, &entry) ? problem_of(&entry)
                                                                               : "is corrupt";
    return PUSH(arena, &archive->entries, entry);
}

static bool list_entries(struct zip_archive *archive, struct arena *arena, unzFile zip,
                         span bytes) {
    unz_global_info64 info;
    if (unzGetGlobalInfo64(zip, &info) != UNZ_OK)
        return false;
    char *comment = NEW_ARRAY(arena, char, info.size_comment + 1);
    if (!comment || unzGetGlobalComment(zip, comment, info.size_comment) < 0)
        return false;
    archive->comment = comment;
    for (uint64_t i = 0; i < info.number_entry; i++)
        if ((i ? unzGoToNextFile(zip) : unzGoToFirstFile(zip)) != UNZ_OK ||
            !add_entry(archive, arena, zip, bytes))
            return false;
    return true;
}

// What an entry is, by its name, with the likeliest model first. The model is the entry of the best
// kind in the archive, and must be the only one of that kind. Folders and the metadata files of
// macOS are ignored.
enum zip_entry_kind { ENTRY_IFC, ENTRY_STEP, ENTRY_XML, ENTRY_OTHER, ENTRY_IGNORED };

static enum zip_entry_kind kind_of(const char *name) {
    static const struct {
        const char *ending;
        enum zip_entry_kind kind;
    } endings[] = {{".ifc", ENTRY_IFC},  {".stp", ENTRY_STEP},   {".step", ENTRY_STEP},
                   {".p21", ENTRY_STEP}, {".ifcxml", ENTRY_XML}, {"/", ENTRY_IGNORED}};
    if (strstr(name, "__MACOSX/") || span_starts(span_of(base_name(name)), "._"))
        return ENTRY_IGNORED;
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (has_ending(name, endings[i].ending))
            return endings[i].kind;
    // `zip model.zip - <model.ifc` names its entry "-".
    return strcmp(name, "-") == 0 ? ENTRY_STEP : ENTRY_OTHER;
}

static const char *names_of(const struct zip_archive *archive, struct arena *arena,
                            enum zip_entry_kind kind) {
    struct buf names = {arena};
    size_t count = 0;
    EACH (const struct zip_entry, entry, archive->entries) {
        if (kind_of(entry->name) != kind || count++ >= MAX_NAMES_SHOWN)
            continue;
        buf_text(&names, count > 1 ? ", " : "");
        buf_printable(&names, (span){entry->name, strnlen(entry->name, MAX_NAME_LENGTH)});
    }
    if (count > MAX_NAMES_SHOWN)
        buf_format(&names, " and %zu more", count - MAX_NAMES_SHOWN);
    return buf_string(&names);
}

static bool choose_model(struct zip_archive *archive, struct arena *arena) {
    enum zip_entry_kind best = ENTRY_IGNORED;
    size_t count = 0;
    EACH (const struct zip_entry, entry, archive->entries) {
        enum zip_entry_kind kind = kind_of(entry->name);
        if (kind < best) {
            best = kind;
            archive->model = entry;
            count = 0;
        }
        count += kind == best;
    }
    struct diag *diag = arena->diag;
    if (best == ENTRY_IGNORED)
        return fail_at(diag, 0, "the zip archive holds no model: it is empty");
    const char *names = names_of(archive, arena, best);
    if (best == ENTRY_OTHER)
        return fail_at(diag, 0, "the zip archive holds no model (no .ifc file), only %s", names);
    if (best == ENTRY_XML)
        return fail_at(diag, 0, "the zip archive holds ifcXML (%s), not STEP; export it as .ifc",
                       names);
    if (count > 1)
        return fail_at(diag, 0,
                       "the zip archive holds more than one model: %s; choose one with "
                       "`unzip -p FILE NAME | ifcsift ...`",
                       names);
    if (archive->model->problem)
        return fail_at(diag, 0, "%s in the zip archive %s; try `unzip -p FILE NAME | ifcsift ...`",
                       names, archive->model->problem);
    return true;
}

bool zip_read(struct zip_archive *archive, struct arena *arena, span bytes) {
    *archive = (struct zip_archive){0};
    // minizip takes an archive with no entries for a broken one.
    if (span_starts(bytes, "PK\5\6"))
        return choose_model(archive, arena);
    struct zip_memory_file file = {bytes};
    zlib_filefunc64_def callbacks = {.zopen64_file = memory_open,
                                     .zread_file = memory_read,
                                     .ztell64_file = memory_tell,
                                     .zseek64_file = memory_seek,
                                     .zclose_file = memory_succeed,
                                     .zerror_file = memory_succeed,
                                     .opaque = &file};
    errno = 0;
    unzFile zip = unzOpen2_64("", &callbacks);
    if (!zip && errno == ENOMEM)
        return fail_memory(arena->diag);
    bool listed = zip && list_entries(archive, arena, zip, bytes);
    if (zip)
        unzClose(zip);
    if (!listed)
        return fail_at(arena->diag, 0, "the zip archive is truncated or corrupt");
    return choose_model(archive, arena);
}
