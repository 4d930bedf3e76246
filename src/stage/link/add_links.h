// Adds the records for joints: ports, their placements and owners, and links.
#ifndef STAGE_LINK_ADD_LINKS_H
#define STAGE_LINK_ADD_LINKS_H

#include "network/joints.h"

void add_links(struct model *model, struct arena *scratch, const struct joints *joints);

#endif
