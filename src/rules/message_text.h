// Words that the groups use to say what to do. They live in the scratch
// arena, and are "" if memory has run out.
#ifndef RULES_MESSAGE_TEXT_H
#define RULES_MESSAGE_TEXT_H

#include "rules/group.h"

// A command that is ready for a shell: "ifcsift set '0Bx...' PredefinedType=NULL".
const char *set_command(struct check *check, rec r, const char *assignment);

// A length in metres, as millimetres: "53.1 mm".
const char *millimetres(struct check *check, double metres);

// Alternatives, of which a message names the first few: "A, B or C", "A, B, C, ...".
enum { MAX_CHOICES_NAMED = 10 };
struct choice_list {
    const char *at[MAX_CHOICES_NAMED];
    size_t count; // of all that were offered
};

void choices_add(struct choice_list *choices, const char *choice);
const char *choices_text(struct check *check, const struct choice_list *choices);

#endif
