// The operator and the value of a facet.
#ifndef QUERY_COMPARE_H
#define QUERY_COMPARE_H

#include "query/lexer.h"
#include "query/path/datum.h"

enum comparison_operator { OP_EQUAL, OP_CONTAINS, OP_BELOW, OP_AT_MOST, OP_ABOVE, OP_AT_LEAST };

// The value is kept in every form that its text allows: 12 is both a text and a number. The datum
// that it is compared with decides which form is used.
struct facet_comparison {
    enum comparison_operator op;
    bool negated;
    bool is_null;
    const struct pattern *pattern;
    span text;
    bool is_number, is_boolean;
    double number;         // in SI, if it has a unit
    const bool *unit_fits; // for each measure, whether its unit can express that; NULL with no unit
};

// Whether the operator is <, <=, > or >=.
static inline bool compares_sizes(const struct facet_comparison *comparison) {
    return comparison->op != OP_EQUAL && comparison->op != OP_CONTAINS;
}

bool at_operator(struct query_lexer *lexer);
// Parses an operator and a value. False on failure.
bool comparison_parse(struct query_lexer *lexer, struct facet_comparison *comparison);

// Whether one datum satisfies the comparison, ignoring `negated`. For a record, its name, category
// and identification are compared; a value that is its whole GlobalId or its #id also matches.
bool comparison_holds(const struct facet_comparison *comparison, const struct model *model,
                      struct matcher *matcher, struct arena *scratch, const struct datum *datum);

#endif
