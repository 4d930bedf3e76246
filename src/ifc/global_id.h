// GlobalIds: 128 bits in 22 characters.
#ifndef IFC_GLOBAL_ID_H
#define IFC_GLOBAL_ID_H

#include "model/model.h"

bool global_id_is_valid(span text);

// Appends the GlobalId that this text always gives.
void buf_derived_global_id(struct buf *buf, span text);

// From the number of each wanted GlobalId to the records that have it, in file order.
struct multimap global_id_holders(const struct model *model, struct arena *arena,
                                  const struct names *wanted);

#endif
