// A workbook is a zip archive of XML files, called parts, which name each other by relationships.
// This finds them, and reads all but the sheets: their list, the shared strings and the styles.
#ifndef FORMAT_XLSX_PACKAGE_H
#define FORMAT_XLSX_PACKAGE_H

#include "base/hash_table.h"
#include "format/xlsx_number.h"
#include "format/xml_read.h"
#include "io/read/zip_read.h"

struct xlsx_tab {
    span name, part; // the name is fit to print
    bool hidden;
};

struct xlsx_style {
    struct number_format format;
    bool has_apostrophe; // its text was typed with a ' before it
};

// The caller sets the first three.
struct xlsx_package {
    struct arena *arena;
    const char *name; // of the file, for messages
    bool no_limits;

    struct zip_archive archive;
    struct names part_names; // in lower case
    VEC(const struct zip_entry *) parts;
    uint64_t size, inflated; // of the archive; and of all that has been read from it
    char *buffer;

    VEC(struct xlsx_tab) tabs; // the sheets that have cells, in their order
    VEC(span) strings;
    VEC(struct xlsx_style) styles;
    bool dates_from_1904;
    bool needs_calculation; // its writer could not calculate formulas, and may have put 0 for them
    bool has_own_mark;      // XLSX_OWN_MARK
};

// Refuses other kinds of spreadsheet by name. False on failure.
bool xlsx_package_open(struct xlsx_package *package, span bytes);

// Reads a part as XML. This sets the job's name and limit. False on failure.
bool xlsx_read_part(struct xlsx_package *package, span part, struct xml_job job);

// Collects the text of an <si> or <is> element, which may be in several runs of different fonts.
struct rich_text {
    struct buf text;
    bool in_phonetics; // those are a reading aid, and no part of the text
};
void rich_text_start(struct rich_text *rich, span element);
void rich_text_end(struct rich_text *rich, span element, span text);

// Whether an attribute is there, and is 1 or true.
bool xlsx_flag(const struct xml_tag *tag, const char *name);
// `otherwise` if the attribute is missing, and UINT64_MAX if it is no whole number.
uint64_t xlsx_count(const struct xml_tag *tag, const char *name, uint64_t otherwise);

#endif
