// The option --drop, which extract and split share.
#ifndef STAGE_DROP_OPTION_H
#define STAGE_DROP_OPTION_H

#include "stage/stage.h"
#include "subset/subset.h"

#define DROP_OPTION                                                                                \
    {                                                                                              \
        "drop", 0, "WHAT,...", "geometry, ports, properties, coverings, context-geometry",         \
            "geometry,ports,properties,coverings,context-geometry", true                           \
    }

// The flags for subset_open, from the option's value or NULL.
static inline unsigned drops_of(const char *option) {
    return option_has(option, "geometry") * DROP_GEOMETRY |
           option_has(option, "ports") * DROP_PORTS |
           option_has(option, "properties") * DROP_PROPERTIES |
           option_has(option, "coverings") * DROP_COVERINGS |
           option_has(option, "context-geometry") * DROP_CONTEXT_GEOMETRY;
}

#endif
