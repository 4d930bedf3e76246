// What a stage is to work on: a query, or a list of GlobalIds, perhaps grown along port links.
//
// A selection is parsed once, before any input is opened, and then bound to each model in turn.
#ifndef QUERY_SELECTION_H
#define QUERY_SELECTION_H

#include "model/model.h"

// As the user gave them; NULL if not given. Those of the first three that are given are united.
struct selection_request {
    const char *query;
    const char *query_file; // -f
    const char *ids_file;   // --ids
    bool connected;
    const char *hops;
    const char *stop_at;
};

struct selection;

// NULL on failure: a syntax error comes with a caret.
struct selection *selection_open(struct diag *diag, const struct selection_request *request);
void selection_close(struct selection *selection); // takes NULL

// What a selection needs of a model.
struct plan {
    bool streams;      // each record can be judged alone, by selection_matches
    bool loads_partly; // it reads only records of the classes in `reads`
    bool any_class; // any record may match, even a complex instance; else only those of `matches`
    struct classes reads, matches;
};

// Fits the selection to a model whose header has been read, and plans the work. Fails on a class
// that is in no schema, unless the file is not IFC.
bool selection_bind(struct selection *selection, const struct model *model, struct plan *plan);

// For a plan that streams. Calls with different workers, below model->threads, may run at once.
// A record may be shown twice, or be one that a thread misread: only `selection_saw` is reliable.
bool selection_matches(struct selection *selection, unsigned worker, const struct record *record);
// Tells a streaming selection of a record that did match, so that it can name the GlobalIds that
// never came.
void selection_saw(struct selection *selection, const struct record *record);

// The matches in a loaded model, as a set of model_size records.
struct bits selection_run(struct selection *selection, const struct model *model,
                          struct arena *arena);

// Gives the warnings that are due once a whole model has been searched, by either means: GlobalIds
// not found, untyped elements that could not be told, and, if nothing matched, names that the file
// never uses.
void selection_report(struct selection *selection, const struct model *model, bool matched);

#endif
