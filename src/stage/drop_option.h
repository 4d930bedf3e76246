// The option --drop, which extract and split share.
#ifndef STAGE_DROP_OPTION_H
#define STAGE_DROP_OPTION_H

#include "stage/stage.h"
#include "subset/people/people.h"
#include "subset/subset.h"

#define DROP_OPTION                                                                                \
    {                                                                                              \
        "drop", 0, "WHAT,...", "geometry, ports, properties, coverings, context-geometry, people", \
            "geometry,ports,properties,coverings,context-geometry,people", true                    \
    }

// The flags for subset_open, from the option's value or NULL.
unsigned drops_of(const char *option);

// If the option holds `people`, blanks those in the model. The names that this gives are for
// people_warn_of_names; there are none without `people`.
struct name_search drop_people(struct invocation *invocation, const char *option,
                               struct model *model, struct arena *arena);

#endif
