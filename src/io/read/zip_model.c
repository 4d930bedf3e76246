#include "io/read/zip_model.h"

#include "base/utf8.h"

enum { MAX_NAMES_SHOWN = 8, MAX_NAME_LENGTH = 200 };

// What an entry is, by its name, with the likeliest model first. The model is the entry of the best
// kind in the archive, and must be the only one of that kind. Folders and the metadata files of
// macOS are ignored.
enum zip_entry_kind { ENTRY_IFC, ENTRY_STEP, ENTRY_XML, ENTRY_OTHER, ENTRY_IGNORED };

// Some programs on Windows separate folders with a backslash.
static span without_folders(span name) {
    const char *at = span_end(name);
    while (at > name.at && at[-1] != '/' && at[-1] != '\\')
        at--;
    return span_between(at, span_end(name));
}

static enum zip_entry_kind kind_of(span path) {
    static const struct {
        const char *ending;
        enum zip_entry_kind kind;
    } endings[] = {{".ifc", ENTRY_IFC},
                   {".stp", ENTRY_STEP},
                   {".step", ENTRY_STEP},
                   {".p21", ENTRY_STEP},
                   {".ifcxml", ENTRY_XML}};
    span name = without_folders(path);
    if (!name.len || span_starts(name, "._") || memmem(path.at, path.len, "__MACOSX/", 9))
        return ENTRY_IGNORED;
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        size_t len = size_min(strlen(endings[i].ending), name.len);
        if (span_is_nocase((span){span_end(name) - len, len}, endings[i].ending))
            return endings[i].kind;
    }
    // `zip model.zip - <model.ifc` names its entry "-".
    return span_is(path, "-") ? ENTRY_STEP : ENTRY_OTHER;
}

static const char *names_of(const struct zip_archive *archive, struct arena *arena,
                            enum zip_entry_kind kind) {
    struct buf names = {arena};
    size_t count = 0;
    EACH (const struct zip_entry, entry, archive->entries) {
        if (kind_of(entry->name) != kind || count++ >= MAX_NAMES_SHOWN)
            continue;
        buf_text(&names, count > 1 ? ", " : "");
        buf_printable(&names, (span){entry->name.at, size_min(entry->name.len, MAX_NAME_LENGTH)});
    }
    if (count > MAX_NAMES_SHOWN)
        buf_format(&names, " and %zu more", count - MAX_NAMES_SHOWN);
    return buf_string(&names);
}

// Why an entry cannot be read; or NULL.
static const char *problem_of(const struct zip_entry *entry) {
    if (!entry->data.at)
        return "is corrupt";
    if (entry->flags & ZIP_ENCRYPTED)
        return "is encrypted; try `7z e -so -pPASSWORD FILE NAME | ifcsift ...`";
    if (entry->method != METHOD_STORE && entry->method != METHOD_DEFLATE &&
        entry->method != METHOD_DEFLATE64)
        return "is compressed with a method other than deflate; "
               "try `7z e -so FILE NAME | ifcsift ...`";
    return NULL;
}

const struct zip_entry *zip_find_model(const struct zip_archive *archive, struct arena *arena) {
    const struct zip_entry *model = NULL;
    enum zip_entry_kind best = ENTRY_IGNORED;
    size_t count = 0;
    EACH (const struct zip_entry, entry, archive->entries) {
        enum zip_entry_kind kind = kind_of(entry->name);
        if (kind < best) {
            best = kind;
            model = entry;
            count = 0;
        }
        count += kind == best;
    }
    struct diag *diag = arena->diag;
    const char *names = names_of(archive, arena, best);
    if (!model)
        fail_at(diag, 0, "the zip archive holds no model: it is empty");
    else if (best == ENTRY_OTHER)
        fail_at(diag, 0, "the zip archive holds no model (no .ifc file), only %s", names);
    else if (best == ENTRY_XML)
        fail_at(diag, 0, "the zip archive holds ifcXML (%s), not STEP; export it as .ifc", names);
    else if (count > 1)
        fail_at(diag, 0,
                "the zip archive holds more than one model: %s; choose one with "
                "`unzip -p FILE NAME | ifcsift ...`",
                names);
    else if (problem_of(model))
        fail_at(diag, 0, "%s in the zip archive %s", names, problem_of(model));
    else
        return model;
    return NULL;
}
