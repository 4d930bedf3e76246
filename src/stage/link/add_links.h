// Adds the records for joints: ports, their placements and owners, and links.
#ifndef STAGE_LINK_ADD_LINKS_H
#define STAGE_LINK_ADD_LINKS_H

#include "network/joints.h"

// Fills in the ports that the joints lacked.
void add_links(struct model *model, struct arena *scratch, struct joints *joints);

#endif
