// Finds the records that a bound query matches.
#ifndef QUERY_EVALUATE_H
#define QUERY_EVALUATE_H

#include "query/plan.h"

// Evaluates a bound query on one thread. It caches the results for records that many elements
// share, such as types, systems and storeys.
struct query_evaluator;

// NULL on failure.
struct query_evaluator *evaluator_open(const struct bound_query *query);
void evaluator_close(struct query_evaluator *evaluator); // takes NULL

// Adds what an evaluator has noted of near misses to the query's notes. Takes NULL. query_run does
// this for its own evaluators.
void evaluator_hand_in(const struct query_evaluator *evaluator, struct bound_query *query);

// As selection_filter in query/selection.h.
size_t evaluate_streamed(struct query_evaluator *evaluator, struct scanned_record *records,
                         size_t count, bool invert);
// Marks the GlobalId of a match as found. Any thread may call this.
void query_note_match(struct bound_query *query, const struct record *record);

// The records that the classes at the start of a facet's group select, such as the pipes for
// `pipes, Size.DN=20`; or, if it starts otherwise, all that may match. For a loaded model.
rec_vec facet_candidates(const struct bound_query *query, const struct bound_facet *facet,
                         struct arena *arena);

// The matches in a loaded model, found on all threads.
struct bits query_run(struct bound_query *query, struct arena *arena);

#endif
