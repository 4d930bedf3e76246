// `--drop people`: blanks persons, organisations, addresses and the header, and warns of the names
// that still stand elsewhere, as in a property.
//
// The records themselves stay, since before IFC4 every object needs an owner history, and that
// needs a person and an organisation.
#ifndef SUBSET_PEOPLE_PEOPLE_H
#define SUBSET_PEOPLE_PEOPLE_H

#include "subset/people/name_search.h"

// Blanks them in the model, and adds the names that they held to `names`. No reference changes.
void people_blank(struct model *model, struct name_search *names);

// Warns of the names that stand in the header, or in the `kept` records.
void people_warn_of_names(const struct model *model, const struct name_search *names,
                          struct bits kept);

// The header's part of people_blank.
void people_blank_header(struct model *model, struct name_search *names);

#endif
