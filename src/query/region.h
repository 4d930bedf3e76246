// The option --box, which narrows a selection to what touches a box in the world.
#ifndef QUERY_REGION_H
#define QUERY_REGION_H

#include "model/model.h"

// Two opposite corners, as X0,Y0,Z0,X1,Y1,Z1.
struct region {
    double numbers[6];
    bool in_metres[6]; // else it had no unit, and is in the project's
};

// A number that may have a unit, as `5mm`. An error names the option that it came from.
bool parse_length(struct diag *diag, const char *option, span text, double *number,
                  bool *in_metres);

bool region_parse(struct diag *diag, const char *text, struct region *region);

// Keeps the products whose own box touches the region, and the ports that lie in it.
void region_narrow(const struct region *region, const struct model *model, struct bits matches);

#endif
