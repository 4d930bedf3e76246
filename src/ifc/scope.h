// What `-s` covers in fix and check: the matches, and their types, ports and systems.
#ifndef IFC_SCOPE_H
#define IFC_SCOPE_H

#include "ifc/model.h"

struct bits model_scope(const struct model *model, struct arena *arena, struct bits matches);

#endif
