// Findings: how a rule reports one, and what a writer gets.
//
//     REPORT(check, OPEN_END,
//            .problem = phrase(check, "this port of %s has no link", mention(check, owner)),
//            .remedy = "connect it, or cap the run",
//            .cause = "a port has no link",
//            .related = RECORDS(owner));
//
// The message that a user reads is the problem, what is expected and the remedy, joined by "; ".
// Each text starts in lower case and has no full stop. It may hold any bytes of the file, since the
// writers make them safe. rules/message_text.h has `phrase`, `mention` and their like.
#ifndef RULES_FINDINGS_H
#define RULES_FINDINGS_H

#include "rules/group.h"

// What a rule says of one failure. Only `problem` must be given. All of it is copied.
struct finding_parts {
    const char *problem;  // what was found: "Name is 12"
    const char *expected; // what would be right: "it must be a string"
    const char *remedy;   // what to do: "give it an ObjectPlacement"

    // The problem, in words that all its repeats share: "IfcMaterial.Name is not a string". It
    // holds no id, GlobalId or measured value, so it is the same in the next export of the model.
    // Leave it out if `problem` is already like that.
    //
    // Findings of one rule and cause are shown as one entry, so a cause should be as broad as a
    // habit of an exporter, and no broader than one remedy.
    const char *cause;
    // What to do about all the repeats at once, if `remedy` is only about this record.
    const char *remedy_for_all;

    // The other records that are involved. NO_REC, repeats and the subject itself are left out.
    struct u32_slice related;
    // Where in model->bytes the problem is. It is used only outside `record`, for a finding on the
    // header or the trailer. NULL is the file as a whole.
    const char *at;
};

// Reports a finding on the record that `record` was given, or from `prepare` and `conclude`, on no
// record. The fields of finding_parts follow the rule. They are not evaluated if the rule is off,
// or if findings are only counted.
#define REPORT(check, rule, ...)                                                                   \
    findings_add(check, rule,                                                                      \
                 rule_on(check, rule) && wants_detail(check, DETAIL_MESSAGE)                       \
                     ? &(struct finding_parts){__VA_ARGS__}                                        \
                     : NULL)

// For `related`.
#define RECORDS(...)                                                                               \
    ((struct u32_slice){(const rec[]){__VA_ARGS__},                                                \
                        sizeof((const rec[]){__VA_ARGS__}) / sizeof(rec)})

// For `cause` and `remedy_for_all`: as `phrase`, but it is formatted only if the writer will read
// it.
#define CAUSE(check, ...) (wants_detail(check, DETAIL_FULL) ? phrase(check, __VA_ARGS__) : NULL)

// How much of a finding its reader needs. No time is spent on the rest.
enum finding_detail { DETAIL_COUNT, DETAIL_MESSAGE, DETAIL_FULL };

enum { MAX_MESSAGE_LENGTH = 1023 }; // a longer one is cut short

// A finding, as a writer gets it. A text that the rule did not give is empty. rules/elements.h
// finds the element that it is about.
struct finding {
    uint32_t rule; // its index in the catalogue
    rec subject;   // the record that breaks the rule, or NO_REC

    // From DETAIL_MESSAGE on.
    const char *at; // with no subject: a place in model->bytes, or NULL for the file as a whole
    span message;
    span problem, expected, remedy; // the parts of `message`

    // With DETAIL_FULL.
    span cause, remedy_for_all;
    struct u32_slice related; // in file order
};

// A copy that lasts as long as the arena.
struct finding finding_copy(struct arena *arena, const struct finding *finding);

// A batch of findings, on their way from a group to the writer.
struct findings {
    struct arena arena;
    enum finding_detail detail;
    VEC(struct finding) list;
};

void findings_clear(struct findings *findings);

// What the macros are made of.
void findings_add(struct check *check, size_t rule, const struct finding_parts *parts);

static inline bool wants_detail(const struct check *check, enum finding_detail detail) {
    return check->findings->detail >= detail;
}

#endif
