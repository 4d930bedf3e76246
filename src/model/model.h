// A model: a source, its index and schema, and the overlay that stages change.
//
// A record is known by its `rec`, its number in file order. Added records come after the source's.
// Reading sees the overlay: an edited record has its new text and class, and a dropped one is
// neither listed nor found. Every reading function takes NO_REC, and gives nothing for it, so
// look-ups can be chained. Any number of threads may read, as long as none edits.
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "base/multimap.h"
#include "io/pages.h"
#include "io/write/output.h"
#include "schema/schema.h"
#include "step/lex/value.h"
#include "step/overlay.h"
#include "step/source.h"

struct model_options {
    struct source_options source;
    const char *schema; // overrides FILE_SCHEMA; or NULL
};

struct model {
    struct diag *diag;
    struct arena arena;
    const struct schema *schema; // the lenient form; NULL for a STEP file that is not IFC
    const char *name;            // what reports call the file: its path, or "(standard input)"
    unsigned threads;
    struct source *source;
    bool makes_many_passes; // may be set before loading: see enum page_use

    // From model_load on.
    span bytes;          // the whole file; or, if `partial`, only the records that were kept
    struct pages *pages; // of `bytes`; code that reads them directly tells it first
    // A partial load: the input was a stream, and only the classes that the job reads were kept.
    bool partial;
    struct spool *spool;
    VEC(uint64_t) partial_lines;
    struct index index;
    struct overlay overlay;
    // An earlier stage of the chain has run. In a pipe, that stage would have written the model as
    // UTF-8, so `check` must not report that the input was UTF-16.
    bool after_stage;
    struct relations *relations;
    uint64_t last_id; // the highest id in use, if it has been worked out; else 0
};

// A set of classes. NO_CLASS stands for every keyword that no schema has.
struct classes {
    bool has[CLASS_COUNT];
};
// Adds a class and its subclasses.
void classes_add(struct classes *classes, const struct schema *schema, class_id cls);

// What reports and messages call a path: itself, or "(standard input)" for "-".
const char *input_name(const char *path);

// Opens a path, or standard input for "-", and reads the header. NULL on failure. The records are
// then read once: by model_load, or by source_scan for a job that never looks back.
struct model *model_open(struct diag *diag, const char *path, const struct model_options *options);
// Scans and indexes the records. A job that reads only some classes, and writes no model, names
// them in `only`. The other records of a stream are then discarded, which is a partial load. For a
// full load, `only` is NULL. A mapped file is always indexed in full.
bool model_load(struct model *model, const struct classes *only);
// The same, but during a partial load `observe` sees every record, even those that are discarded.
typedef void record_observer_fn(void *context, const struct scanned_record *records, size_t count);
bool model_load_observed(struct model *model, const struct classes *only,
                         record_observer_fn *observe, void *context);
void model_close(struct model *model); // takes NULL

// Switches between the strict and the lenient form of the model's schema: see schema/schema.h.
void model_use_schema(struct model *model, const struct schema *schema);

// Writes the model. The output is left open.
bool model_write(const struct model *model, struct output *output);

// One record, split into its parts.
struct record {
    rec at; // NO_REC for a record that came from source_scan, and is in no index
    class_id cls;
    uint64_t id;
    span text;    // from `#` to `;`
    span keyword; // as written; empty for a complex instance
    value args;   // the list of its attributes
};

struct record model_record(const struct model *model, rec r);
// A record as the source has it, from `#` to `;`, whether or not it has been edited.
span model_source_text(const struct model *model, rec r);
struct record record_of_scanned(const struct model *model, const struct scanned_record *scanned);

// Records are numbered below this, dropped ones too. It is the size for a bit set of records.
static inline size_t model_size(const struct model *model) {
    return model->index.count + model->overlay.added.count;
}

static inline bool model_has(const struct model *model, rec r) {
    return r < model_size(model) && !bits_has(model->overlay.dropped, r);
}

// All that comes before the first record, with any edit.
static inline span model_header(const struct model *model) {
    return model->overlay.header.len ? model->overlay.header
                                     : (span){model->bytes.at, index_offset(&model->index, 0)};
}

// The record's number in model->source->keywords, which has its keyword in upper case.
static inline uint32_t model_keyword(const struct model *model, rec r) {
    const struct overlay *overlay = &model->overlay;
    bool may_differ = overlay->changes_keywords || r >= overlay->source_count;
    const struct overlay_record *edit = may_differ ? overlay_edit(overlay, r) : NULL;
    return edit ? edit->keyword : index_keyword(&model->index, r);
}

// The class as written, which the model's schema may lack; NO_CLASS if no schema has it.
static inline class_id model_class(const struct model *model, rec r) {
    return r == NO_REC ? (class_id)NO_CLASS : model->source->keywords.tags[model_keyword(model, r)];
}

static inline bool model_is_a(const struct model *model, rec r, class_id ancestor) {
    return schema_is_a(model->schema, model_class(model, r), ancestor);
}

// The record with this id, or NO_REC. If the id is repeated, the first.
static inline rec model_find(const struct model *model, uint64_t id) {
    rec r = model->overlay.added.count ? overlay_find_added(&model->overlay, id) : NO_REC;
    if (r == NO_REC)
        r = id_map_find(&model->index.ids, id);
    return bits_has(model->overlay.dropped, r) ? NO_REC : r;
}

// The class's name for people: "IfcPipeSegment", or else the keyword in upper case.
span model_class_name(const struct model *model, rec r);
uint64_t model_id(const struct model *model, rec r);
// The line of the source on which a record starts; 0 for an added one.
uint64_t model_line(const struct model *model, rec r);

// An attribute by name. NO_VALUE if the class, or this record, lacks it.
value record_attr(const struct model *model, const struct record *record, attr_id attr);
value model_attr(const struct model *model, rec r, attr_id attr);
// Two attributes by position, from one pass over the record. A position of -1 gives NO_VALUE.
void record_two_items(const struct model *model, const struct record *record, int a_at, value *a,
                      int b_at, value *b);
void model_two_items(const struct model *model, rec r, int a_at, value *a, int b_at, value *b);
// Whether the record has as many attributes as its class. If not, it must not be edited by name.
bool record_has_all_attributes(const struct model *model, const struct record *record);

// The record that a value refers to. NO_REC if it is no reference, or dangles.
rec model_resolve(const struct model *model, value v);
rec model_ref(const struct model *model, rec r, attr_id attr);
// Finds the next record that a value refers to, at any depth of lists, and moves `rest` past it.
// Dangling references are skipped.
static inline bool model_next_rec(const struct model *model, span *rest, rec *r) {
    for (uint64_t id; next_ref(rest, &id);)
        if ((*r = model_find(model, id)) != NO_REC)
            return true;
    return false;
}

// Where a record starts in the source. It is about to be read.
static inline const char *model_source_at(const struct model *model, rec r) {
    uint64_t offset = index_offset(&model->index, r);
    if (!pages_ready(model->pages, offset))
        pages_need(model->pages, offset, index_offset(&model->index, (size_t)r + 1));
    return model->bytes.at + offset;
}

// Text to pass to model_next_rec, to visit all the references of a record. It is cheaper than
// model_record, since it does not look for the record's end: it may run on to the end of the file,
// and model_next_rec stops at the semicolon.
static inline span model_refs(const struct model *model, rec r) {
    const struct overlay_record *edit = overlay_edit(&model->overlay, r);
    return edit ? span_between(edit->text.at + 1, span_end(edit->text))
                : span_between(model_source_at(model, r) + 1, span_end(model->bytes));
}

// Declares `r` and loops over the records that a value refers to, be it one or a list.
#define EACH_REC(r, model, v)                                                                      \
    for (span r##_rest = (v); r##_rest.at; r##_rest.at = NULL)                                     \
        for (rec r; model_next_rec(model, &r##_rest, &(r));)

// The decoded text of a string, plain or typed; else empty. It may point into the arena.
span model_decode(const struct model *model, struct arena *arena, value v);
span model_text(const struct model *model, struct arena *arena, rec r, attr_id attr);

// The records of a class and its subclasses, or of a set of classes, in file order. Quick: no text
// is read.
rec_vec model_list(const struct model *model, struct arena *arena, class_id cls);
rec_vec model_list_classes(const struct model *model, struct arena *arena,
                           const struct classes *classes);
// The same, where `wanted` is indexed by the numbers that model_keyword gives.
rec_vec model_list_keywords(const struct model *model, struct arena *arena, const bool *wanted);

#endif
