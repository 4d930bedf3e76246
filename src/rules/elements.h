// Finds the element of a finding: the object or type that a person would look for in a viewer.
//
//     the subject is                    its element is
//     an object or a type               itself
//     a port                            its owner
//     a property set, or a property     an object or type that has it
//     a relationship                    the object that it is about
//     a shape, a placement, a material  a product that uses it, or else a type
//
// Unless the subject is itself an element or a port, one that the finding names comes first. What
// belongs to the whole model, such as a unit or an owner history, has no element.
#ifndef RULES_ELEMENTS_H
#define RULES_ELEMENTS_H

#include "rules/findings.h"

struct element {
    rec at;      // or NO_REC
    bool shared; // other elements use the subject too, and another export may give one of those
};

// Nothing leads from a point back to its product. So the first question about such a record follows
// the references of all products, once, and notes the element of each record on the way. Properties
// have a search of their own. One thread at a time may use a finder:
// `struct element_finder finder = {model, arena};`.
struct element_finder {
    const struct model *model;
    struct arena *arena;
    bool never_searches; // a record that would need a search has no element
    struct element_map *of_properties, *of_others;
};

struct element element_of_finding(struct element_finder *finder, const struct finding *finding);
struct element element_of_record(struct element_finder *finder, rec r);

#endif
