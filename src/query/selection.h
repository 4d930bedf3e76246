// What a stage is to work on: a query, or a list of GlobalIds, perhaps grown along port links.
//
// A selection is parsed once, before any input is opened, and is not changed after that. To search
// a model, bind the selection to it. One selection may be bound to several models at once.
#ifndef QUERY_SELECTION_H
#define QUERY_SELECTION_H

#include "model/model.h"

// The options as the user gave them; NULL if not given. A record is selected if any of the first
// three selects it.
struct selection_request {
    const char *query;
    const char *query_file; // -f
    const char *ids_file;   // --ids
    bool connected, upstream, downstream;
    const char *hops;
    const char *stop_at;
    const char *box;      // narrows what all the others select
    bool no_limits;       // on the workbook of --ids
    const char *encoding; // of a file of -f or --ids that is not Unicode
    // It is no surprise if a file lacks a class: there are several, or the matches are left out.
    bool expects_absence;
};

// The option that asks to follow links, such as "--upstream"; NULL if none does.
const char *trace_option(const struct selection_request *request);

struct selection;

// NULL on failure. A syntax error points at its place in the query.
struct selection *selection_open(struct diag *diag, const struct selection_request *request);
void selection_close(struct selection *selection); // takes NULL; unbind it first

// Whether --encoding was needed for a list, and so may not be meant for the model. Takes NULL.
bool selection_took_encoding(const struct selection *selection);

// How much of a model must be read to find the matches.
struct read_plan {
    bool streams;           // each record can be tested alone, by selection_filter
    bool loads_partly;      // it is enough to load the classes in `reads`
    bool any_class;         // any record may match, even a complex instance
    struct classes reads;   // includes `matches`
    struct classes matches; // the classes that a match may have
};

// A selection together with its state for one model.
struct bound_selection;

// Only the model's header need have been read. NULL on failure, as for a class that is in no schema
// when the file is IFC.
struct bound_selection *selection_bind(const struct selection *selection,
                                       const struct model *model);
void selection_unbind(struct bound_selection *bound); // takes NULL

const struct model *selection_model(const struct bound_selection *bound);
const struct read_plan *selection_plan(const struct bound_selection *bound);

// Moves the streamed records that match, or with `invert` those that do not, to the front, and
// returns how many they are. The plan must allow streaming. Calls with different workers, numbered
// below model->threads, may run at once. This records nothing, because a scan may pass a record
// twice, or pass one that a thread misread and that is later discarded.
size_t selection_filter(struct bound_selection *bound, unsigned worker,
                        struct scanned_record *records, size_t count, bool invert);
// Call this for the confirmed matches of a stream, so that selection_report knows which GlobalIds
// were found.
void selection_note_matches(struct bound_selection *bound, const struct scanned_record *records,
                            size_t count);

// The matches in a loaded model, as a set of model_size records.
struct bits selection_run(struct bound_selection *bound, struct arena *arena);

// Call this after the whole model has been searched, streamed or loaded. It warns of GlobalIds that
// were not found, of generic elements that have no type to give their class, and, if nothing
// matched, of the classes, names and values that the file does not have.
void selection_report(const struct bound_selection *bound, bool matched);

#endif
