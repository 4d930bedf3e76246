#include "step/sniff.h"

#include "base/utf8.h"

enum { TAR_MAGIC_AT = 257 };

#define MAGIC(literal) literal, sizeof(literal) - 1
#define TRY_COMMAND(what, command) "this is " what "; try `" command " | ifcsift ...`"
#define EXPORT_AGAIN(what) "this is " what ", not a STEP file; export the model as .ifc"

static const struct {
    size_t offset;
    const char *magic;
    size_t len;
    const char *cause;
} binaries[] = {
    {0, MAGIC("\x28\xB5\x2F\xFD"), TRY_COMMAND("compressed with zstd", "zstd -dc FILE")},
    {0, MAGIC("\x50\x2A\x4D\x18"), TRY_COMMAND("compressed with zstd", "zstd -dc FILE")},
    {0, MAGIC("\3757zXZ\0"), TRY_COMMAND("compressed with xz", "xz -dc FILE")},
    {0, MAGIC("BZh"), TRY_COMMAND("compressed with bzip2", "bzip2 -dc FILE")},
    {0, MAGIC("\x04\x22\x4D\x18"), TRY_COMMAND("compressed with lz4", "lz4 -dc FILE")},
    {0, MAGIC("7z\xBC\xAF\x27\x1C"), TRY_COMMAND("a 7z archive", "7z e -so FILE")},
    {0, MAGIC("Rar!\x1A\x07"), TRY_COMMAND("a rar archive", "unrar p -inul FILE")},
    {TAR_MAGIC_AT, MAGIC("ustar"), TRY_COMMAND("a tar archive", "tar -xOf FILE NAME")},
    {0, MAGIC("\x1F\x8B"),
     TRY_COMMAND("gzip inside gzip or zip, compressed twice", "gzip -dc FILE")},
    {0, MAGIC("PK\3\4"), TRY_COMMAND("a zip archive inside gzip or zip", "gzip -dc FILE")},
    {0, MAGIC("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"),
     EXPORT_AGAIN("a Revit file or other OLE document")},
    {0, MAGIC("AC10"), EXPORT_AGAIN("a DWG drawing")},
    {0, MAGIC("%PDF-"), EXPORT_AGAIN("a PDF document")},
    {0, MAGIC("\xFF\xFE\0\0"), TRY_COMMAND("UTF-32 text", "iconv -f UTF-32 -t UTF-8 FILE")},
    {0, MAGIC("\0\0\xFE\xFF"), TRY_COMMAND("UTF-32 text", "iconv -f UTF-32 -t UTF-8 FILE")},
};

#define WEB_PAGE                                                                                   \
    "this is an HTML page, not a model; a download may have fetched an error or login page"

// The first row applies whose prefix starts the text, and whose marker is somewhere in it.
static const struct {
    const char *prefix, *marker, *cause;
} texts[] = {
    {"version https://git-lfs", "",
     "this is a Git LFS pointer, not the model itself; fetch that with `git lfs pull`"},
    {"<", "<!doctype html", WEB_PAGE},
    {"<", "<html", WEB_PAGE},
    {"<", "<body", WEB_PAGE},
    {"<", "ifcxml", EXPORT_AGAIN("ifcXML")},
    {"<", "iso_10303_28", EXPORT_AGAIN("ifcXML")},
    {"<", "<ifc", EXPORT_AGAIN("ifcXML")},
    {"<", "", EXPORT_AGAIN("XML (ifcXML, or a server's error message)")},
    {"{", "ifcx", EXPORT_AGAIN("IFC5 JSON (IFCX)")},
    {"[", "ifcx", EXPORT_AGAIN("IFC5 JSON (IFCX)")},
    {"{", "", EXPORT_AGAIN("JSON (IFC5, ifcJSON, or a server's error message)")},
    {"[", "{", EXPORT_AGAIN("JSON (IFC5, ifcJSON, or a server's error message)")},
    {"#", "=", "these are records without a header: a STEP file starts with ISO-10303-21;"},
};

static bool contains_at(span text, size_t at, const char *word) {
    size_t len = strlen(word);
    return text.len - at >= len && span_is_nocase((span){text.at + at, len}, word);
}

static bool contains(span text, const char *word) {
    for (size_t at = 0; at < text.len; at++)
        if (contains_at(text, at, word))
            return true;
    return false;
}

const char *sniff(span start) {
    start.len = size_min(start.len, SNIFF_SIZE);
    for (size_t i = 0; i < COUNT_OF(binaries); i++)
        if (start.len >= binaries[i].offset + binaries[i].len &&
            memcmp(start.at + binaries[i].offset, binaries[i].magic, binaries[i].len) == 0)
            return binaries[i].cause;
    span text = span_trim(without_bom(start));
    if (!text.len)
        return "the file is empty";
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (contains_at(text, 0, texts[i].prefix) && contains(text, texts[i].marker))
            return texts[i].cause;
    return NULL;
}
