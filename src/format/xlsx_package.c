#include "format/xlsx_package.h"

#include "base/utf8.h"
#include "format/xlsx_text.h"

#define SAVE_AS_XLSX "; save it as .xlsx"

static span attribute(const struct xml_tag *tag, const char *name) {
    const char *text = xml_attribute(tag, name);
    return text ? span_of(text) : NO_SPAN;
}

static void ignore_end(struct xml_reader *reader, void *context, span name, span text) {
    (void)reader, (void)context, (void)name, (void)text;
}

// "xl/" for xl/workbook.xml.
static span folder_of(span part) {
    while (part.len && part.at[part.len - 1] != '/')
        part.len--;
    return part;
}

// The name of the part that a path leads to, in lower case, since letter case does not count.
static span resolve(struct arena *arena, span folder, span path) {
    struct buf name = {arena};
    buf_add(&name, span_starts(path, "/") ? NO_SPAN : folder);
    for (span step; span_split(&path, '/', &step);) {
        if (span_is(step, "..") && name.count)
            name.count = folder_of((span){name.at, name.count - 1}).len;
        if (!step.len || span_is(step, ".") || span_is(step, ".."))
            continue;
        for (size_t i = 0; i < step.len; i++)
            buf_char(&name, (char)(step.at[i] == '\\' ? '/' : ascii_lower(step.at[i])));
        buf_text(&name, path.at ? "/" : "");
    }
    return buf_span(&name);
}

struct relationship {
    span type, part;
};

struct relationships {
    struct arena *arena;
    span folder;
    struct names ids;
    VEC(struct relationship) list; // in the order of `ids`
};

static void start_relationship(struct xml_reader *reader, void *context,
                               const struct xml_tag *tag) {
    (void)reader;
    struct relationships *all = context;
    if (span_is(tag->name, "Relationship") &&
        names_add_copy(&all->ids, all->arena, attribute(tag, "Id")) == all->list.count)
        PUSH(all->arena, &all->list,
             (struct relationship){arena_copy(all->arena, attribute(tag, "Type")),
                                   resolve(all->arena, all->folder, attribute(tag, "Target"))});
}

// Those of a part, or of the whole package if `part` is empty.
static struct relationships read_relationships(struct xlsx_package *package, span part) {
    struct relationships all = {package->arena, folder_of(part)};
    span file = span_between(span_end(all.folder), span_end(part));
    xlsx_read_part(
        package,
        arena_format(all.arena, "%.*s_rels/%.*s.rels", SPAN_ARG(all.folder), SPAN_ARG(file)),
        (struct xml_job){.start = start_relationship, .end = ignore_end, .context = &all});
    return all;
}

// Strict and transitional workbooks have types that differ only before the last slash.
static span related_part(const struct relationships *all, const char *type_ending) {
    EACH (const struct relationship, relationship, all->list)
        if (span_ends(relationship->type, type_ending))
            return relationship->part;
    return NO_SPAN;
}

struct workbook_part {
    struct xlsx_package *package;
    const struct relationships *relationships;
    bool is_workbook;
};

static void add_tab(struct xml_reader *reader, struct workbook_part *part,
                    const struct xml_tag *tag) {
    struct arena *arena = part->package->arena;
    struct buf name = {arena};
    buf_printable(&name, attribute(tag, "name"));
    uint32_t number = names_find(&part->relationships->ids, attribute(tag, "id"));
    span state = attribute(tag, "state");
    if (number >= part->relationships->list.count)
        xml_fail(reader, "the sheet '%s' is missing from the workbook", buf_string(&name));
    else if (span_ends(part->relationships->list.at[number].type, "/worksheet"))
        PUSH(arena, &part->package->tabs,
             (struct xlsx_tab){buf_span(&name), part->relationships->list.at[number].part,
                               state.len && !span_is(state, "visible")});
}

static void start_in_workbook(struct xml_reader *reader, void *context, const struct xml_tag *tag) {
    struct workbook_part *part = context;
    struct xlsx_package *package = part->package;
    if (span_is(tag->name, "workbook"))
        part->is_workbook = true;
    else if (span_is(tag->name, "sheet"))
        add_tab(reader, part, tag);
    else if (span_is(tag->name, "workbookPr"))
        package->dates_from_1904 |= xlsx_flag(tag, "date1904");
    else if (span_is(tag->name, "calcPr"))
        package->needs_calculation = xlsx_flag(tag, "fullCalcOnLoad");
    else if (span_is(tag->name, "definedName"))
        package->has_own_mark |= span_is(attribute(tag, "name"), XLSX_OWN_MARK);
}

struct strings_part {
    struct xlsx_package *package;
    struct rich_text rich;
};

static void start_in_strings(struct xml_reader *reader, void *context, const struct xml_tag *tag) {
    (void)reader;
    rich_text_start(&((struct strings_part *)context)->rich, tag->name);
}

static void end_in_strings(struct xml_reader *reader, void *context, span name, span text) {
    (void)reader;
    struct strings_part *part = context;
    struct arena *arena = part->package->arena;
    rich_text_end(&part->rich, name, text);
    if (span_is(name, "si")) {
        PUSH(arena, &part->package->strings, arena_copy(arena, buf_span(&part->rich.text)));
        part->rich.text.count = 0;
    }
}

// Elements of the same names stand in other lists too, such as that of conditional formats.
struct styles_part {
    struct xlsx_package *package;
    bool in_formats, in_cell_styles;
    struct hash_table by_id; // gives an index in `formats`
    VEC(struct number_format) formats;
};

static void start_in_styles(struct xml_reader *reader, void *context, const struct xml_tag *tag) {
    (void)reader;
    struct styles_part *part = context;
    struct arena *arena = part->package->arena;
    uint64_t id = xlsx_count(tag, "numFmtId", 0);
    part->in_formats |= span_is(tag->name, "numFmts");
    part->in_cell_styles |= span_is(tag->name, "cellXfs");
    if (part->in_formats && span_is(tag->name, "numFmt")) {
        hash_set(&part->by_id, arena, id, (uint32_t)part->formats.count);
        PUSH(arena, &part->formats, number_format_parse(attribute(tag, "formatCode")));
    } else if (part->in_cell_styles && span_is(tag->name, "xf")) {
        uint32_t own = hash_get(&part->by_id, id);
        PUSH(arena, &part->package->styles,
             (struct xlsx_style){own < part->formats.count ? part->formats.at[own]
                                                           : number_format_built_in(id),
                                 xlsx_flag(tag, "quotePrefix")});
    }
}

static void end_in_styles(struct xml_reader *reader, void *context, span name, span text) {
    (void)reader, (void)text;
    struct styles_part *part = context;
    part->in_formats &= !span_is(name, "numFmts");
    part->in_cell_styles &= !span_is(name, "cellXfs");
}

static bool refuse(const struct xlsx_package *package, const char *what) {
    return fail_as(package->arena->diag, FAILURE_INPUT, package->name, "%s is %s", package->name,
                   what);
}

static bool has_part(const struct xlsx_package *package, const char *name) {
    return names_find(&package->part_names, span_of(name)) != NOT_FOUND;
}

// Excel's old format is a compound file, and so is the wrapping of an encrypted workbook.
static bool refuse_compound_file(const struct xlsx_package *package, span bytes) {
    span stream = SPAN("E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e");
    return refuse(package, memmem(bytes.at, bytes.len, stream.at, stream.len)
                               ? "an encrypted workbook; save it without a password"
                               : "in Excel's old format, .xls" SAVE_AS_XLSX);
}

static bool list_parts(struct xlsx_package *package, span bytes) {
    // The zip reader's messages name the input that is being worked on.
    struct diag *diag = package->arena->diag;
    const char *file = diag->file;
    diag->file = package->name;
    bool is_sound = zip_read(&package->archive, package->arena, bytes);
    diag->file = file;
    for (size_t i = 0; is_sound && i < package->archive.entries.count; i++) {
        const struct zip_entry *entry = &package->archive.entries.at[i];
        span name = resolve(package->arena, NO_SPAN, entry->name);
        if (names_add(&package->part_names, package->arena, name) == package->parts.count)
            PUSH(package->arena, &package->parts, entry);
    }
    return !failed(diag);
}

// Empty on failure.
static span find_main_part(struct xlsx_package *package) {
    span part = NO_SPAN;
    if (has_part(package, "mimetype") && has_part(package, "content.xml"))
        refuse(package, "in OpenDocument format, such as .ods" SAVE_AS_XLSX);
    else if (has_part(package, "index/document.iwa"))
        refuse(package, "in the format of Apple Numbers; export it as .xlsx");
    else if (has_part(package, "_rels/.rels")) {
        struct relationships all = read_relationships(package, NO_SPAN);
        part = related_part(&all, "/officeDocument");
    }
    if (span_ends(part, ".bin"))
        refuse(package, "a binary workbook, .xlsb" SAVE_AS_XLSX);
    else if (!part.len)
        refuse(package, "a zip archive, but not a workbook");
    return failed(package->arena->diag) ? NO_SPAN : part;
}

bool xlsx_package_open(struct xlsx_package *package, span bytes) {
    package->size = bytes.len;
    if (!starts_zip(bytes))
        return refuse_compound_file(package, bytes);
    span main_part = list_parts(package, bytes) ? find_main_part(package) : NO_SPAN;
    if (!main_part.len)
        return false;
    struct relationships related = read_relationships(package, main_part);
    struct workbook_part workbook = {package, &related};
    if (!xlsx_read_part(
            package, main_part,
            (struct xml_job){.start = start_in_workbook, .end = ignore_end, .context = &workbook}))
        return false;
    if (!workbook.is_workbook)
        return refuse(package, "an Office document, but not a workbook");
    struct strings_part strings = {package, {{package->arena}}};
    struct styles_part styles = {package};
    span part = related_part(&related, "/sharedStrings");
    if (part.len)
        xlsx_read_part(package, part,
                       (struct xml_job){
                           .start = start_in_strings, .end = end_in_strings, .context = &strings});
    part = related_part(&related, "/styles");
    if (part.len)
        xlsx_read_part(
            package, part,
            (struct xml_job){.start = start_in_styles, .end = end_in_styles, .context = &styles});
    return !failed(package->arena->diag);
}
