// Changes a model's overlay. For one thread, while no other reads.
//
// Text that was read before an edit stays valid. Relations that were built before it do not see it
// until relations_forget, which the chain calls between stages.
#ifndef MODEL_MUTATE_H
#define MODEL_MUTATE_H

#include "model/model.h"

// Replaces the whole text, from `#` to `;`, with one of the same id and class.
void model_replace_text(struct model *model, rec r, span text);
// The same, but the class may change.
void model_replace(struct model *model, rec r, span text);

// The highest id of any record that has not been dropped.
uint64_t model_last_id(struct model *model);

void model_drop(struct model *model, rec r);
// Drops every record that is not in `kept`.
void model_keep(struct model *model, struct bits kept);

// A model that shares the source of another but has an overlay of its own, as `split` needs for
// each file that it writes. It has no relations. Free it with model_free_fork before the original.
struct model model_fork(const struct model *model);
void model_free_fork(struct model *fork);

#endif
