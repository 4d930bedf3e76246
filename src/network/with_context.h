// What `-s` covers in fix and check: the matches, and their types, ports and systems.
#ifndef NETWORK_WITH_CONTEXT_H
#define NETWORK_WITH_CONTEXT_H

#include "model/model.h"

struct bits selection_with_context(const struct model *model, struct arena *arena,
                                   struct bits matches);

#endif
