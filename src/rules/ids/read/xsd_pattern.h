// Translates a regular expression of XML Schema into one of PCRE2.
//
// The two look alike, but XML Schema's matches the whole text, has no anchors, gives \w and \s
// other characters, and adds \i, \c, \p{IsBlock} and the subtraction of classes: [a-z-[aeiou]].
#ifndef RULES_IDS_READ_XSD_PATTERN_H
#define RULES_IDS_READ_XSD_PATTERN_H

#include "base/buf.h"

struct xsd_translation {
    span pcre;         // to be compiled as anchored
    const char *error; // why the pattern is invalid; or NULL

    // What authors bring from other dialects, and is read as they mean it.
    bool has_anchor;      // a leading ^ or a trailing $: it matches itself, or else nothing
    bool has_perl_syntax; // such as (?:, a lookahead, a lazy repeat or \b
};

// The pattern must be valid UTF-8. PCRE2 may still find fault with the result.
struct xsd_translation xsd_pattern_translate(struct arena *arena, span pattern);

#endif
