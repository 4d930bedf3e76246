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
static inline unsigned drops_of(const char *given) {
    return option_has(given, "geometry") * DROP_GEOMETRY | option_has(given, "ports") * DROP_PORTS |
           option_has(given, "properties") * DROP_PROPERTIES |
           option_has(given, "coverings") * DROP_COVERINGS |
           option_has(given, "context-geometry") * DROP_CONTEXT_GEOMETRY;
}

#endif
