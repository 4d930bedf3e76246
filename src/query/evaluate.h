// Judges records by a query that has been planned.
#ifndef QUERY_EVALUATE_H
#define QUERY_EVALUATE_H

#include "query/plan.h"

// One thread's memory of the types, systems and places that it has judged.
struct judge;

// NULL on failure.
struct judge *judge_open(const struct model *model);
void judge_close(struct judge *judge); // takes NULL

// For a plan that streams.
bool judge_streamed(struct judge *judge, const struct query *query, const struct record *record);
// Notes that a match has one of the GlobalIds that the query watches for.
void query_saw(const struct query *query, const struct model *model, const struct record *record);

// The matches in a loaded model, found on all threads.
struct bits query_run(const struct query *query, const struct plan *plan, const struct model *model,
                      struct arena *arena);

#endif
