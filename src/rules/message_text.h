// Pieces of text for findings. They live in the check's scratch arena. They are "" if memory has
// run out, and may be so if findings are only counted.
#ifndef RULES_MESSAGE_TEXT_H
#define RULES_MESSAGE_TEXT_H

#include "rules/findings.h"

// As printf.
const char *phrase(struct check *check, const char *format, ...) PRINTF(2, 3);

// Another record: "#12 IfcPipeFitting".
const char *mention(struct check *check, rec r);

// Text from the file, cut short with "..." if it is long.
const char *excerpt(struct check *check, span text);

// What selects a record in a query: its GlobalId, or its #id if that is not valid.
const char *query_of(struct check *check, rec r);
// A command that is ready for a shell: "`ifcsift set '0Bx...' PredefinedType=NULL`".
const char *set_command(struct check *check, rec r, const char *assignment);

// A length in metres, as millimetres: "53.1 mm".
const char *millimetres(struct check *check, double metres);

// Alternatives, of which a message names the first few: "A, B or C", or "A, B, C, ...".
enum { MAX_CHOICES_NAMED = 10 };
struct choice_list {
    const char *at[MAX_CHOICES_NAMED];
    size_t count; // of all that were added, named or not
};

void choices_add(struct choice_list *choices, const char *choice);
const char *choices_text(struct check *check, const struct choice_list *choices);

#endif
