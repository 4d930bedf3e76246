// The text inside a STEP string, to and from UTF-8.
#ifndef STEP_LEX_STRING_CODEC_H
#define STEP_LEX_STRING_CODEC_H

#include "io/text/charset.h"
#include "step/lex/value.h"

// Decodes a string value, which includes its quotes. The result is valid UTF-8. It points into the
// value where nothing needs decoding, and else into the arena. Any other kind of value is empty.
// An escape that is unknown or malformed is literal text, and never reaches past its string.
span string_decode(struct charsets *charsets, struct arena *arena, value string);

// Appends UTF-8 text as a string value, with its quotes. The result is printable ASCII: any other
// character is escaped with \X2\, or with \X4\ above U+FFFF.
void string_encode(struct buf *buf, span text);

// Whether decoded text is empty, or only white space by Unicode.
bool text_is_blank(span text);

// Appends a finite number as a real: "25.", "0.1", "1.E-05".
void real_encode(struct buf *buf, double number);

#endif
