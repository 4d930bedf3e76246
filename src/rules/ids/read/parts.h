// Reads the parts of a specification from their elements.
#ifndef RULES_IDS_READ_PARTS_H
#define RULES_IDS_READ_PARTS_H

#include "rules/ids/read/tree.h"

// Reads a parameter of a facet, such as <value>, which may be NULL. The result is NULL if that
// allows anything, and on failure.
struct restriction *ids_read_parameter(struct ids_reader *reader, const struct ids_node *parameter);

// Appends the facets of an <applicability> or a <requirements>.
void ids_read_facets(struct ids_reader *reader, const struct ids_node *parent,
                     ids_facet_vec *facets);

// What minOccurs and maxOccurs say, or `otherwise` if the element has neither.
enum ids_cardinality ids_read_occurs(struct ids_reader *reader, const struct ids_node *node,
                                     enum ids_cardinality otherwise);

#endif
