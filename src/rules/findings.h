// What groups report, until the runner hands it on.
#ifndef RULES_FINDINGS_H
#define RULES_FINDINGS_H

#include "rules/group.h"

struct finding {
    rec subject;    // or NO_REC
    uint32_t rule;  // its place in the catalogue
    const char *at; // with no subject: a place in model->bytes, or NULL for the file as a whole
    span message;
};

struct findings {
    struct arena arena;
    VEC(struct finding) list;
    bool count_only; // they will only be counted, so messages are left empty
};

void findings_clear(struct findings *findings);

#endif
