// Follows links from element to element.
//
// A link joins two ends, which are related(model, REL_LINKS, end). An end is a port; or an element
// itself in IFC2X_FINAL, which has no ports. Whatever follows a link does so through link_ends and
// end_elements, so that all stages see one network.
#ifndef NETWORK_LINKS_H
#define NETWORK_LINKS_H

#include "network/ports.h"

// Appends the ends of an element that have a link: its ports, their inner ports, or itself.
void link_ends(const struct model *model, struct arena *arena, rec element, rec_vec *ends);

// The elements that an end belongs to: none for a port with no owner. The result may point at
// `end`.
struct u32_slice end_elements(const struct model *model, const rec *end);

// Which way the flow goes along a link: 1 from `end` to `far_end`, -1 the other way, and 0 if the
// ports do not say, or contradict each other. One SOURCE or SINK is enough.
int link_flow(const struct model *model, rec end, rec far_end);

// Appends the other elements that are linked to this one: each once, in file order. The neighbours
// of a port are the ports that it is linked to.
void neighbours(const struct model *model, struct arena *arena, rec element, rec_vec *elements);

// Whether an element has a port; or in IFC2X_FINAL, where links join elements, a link.
bool has_ends(const struct model *model, rec element);

#endif
