// The operator and the value of a facet.
#ifndef QUERY_COMPARE_H
#define QUERY_COMPARE_H

#include "query/lexer.h"
#include "query/path/datum.h"

enum operator_kind { OP_EQUAL, OP_CONTAINS, OP_BELOW, OP_AT_MOST, OP_ABOVE, OP_AT_LEAST };

// A value has each reading that its text allows, and the datum chooses between them.
struct comparison {
    enum operator_kind op;
    bool negated;
    bool is_null;
    const struct pattern *pattern;
    span text;
    bool is_number, is_boolean;
    double number;    // in SI, if it has a unit
    const bool *fits; // by measure, if it has a unit; else NULL
};

bool at_operator(struct cursor *cursor);
// At an operator. False on failure.
bool comparison_parse(struct cursor *cursor, struct comparison *comparison);

// Whether one datum meets the comparison, negation aside. A record meets it by its name, category
// or identification, or by being equal to its GlobalId or #id.
bool comparison_holds(const struct comparison *comparison, const struct model *model,
                      struct matcher *matcher, struct arena *scratch, const struct datum *datum);

#endif
