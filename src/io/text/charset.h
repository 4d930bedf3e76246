// Turns 8-bit and multi-byte text into UTF-8, through iconv.
#ifndef IO_TEXT_CHARSET_H
#define IO_TEXT_CHARSET_H

#include "base/buf.h"

struct charsets;

// `encoding` is the user's name for text that is not ASCII, or NULL. An unknown name fails.
// NULL on failure.
struct charsets *charsets_open(struct diag *diag, const char *encoding);
void charsets_close(struct charsets *charsets); // takes NULL

// Limits the user's encoding to text that is not valid UTF-8. That suits a model when the encoding
// was named for a table that is read with it.
void charsets_trust_unicode(struct charsets *charsets);

// Whether the user named an encoding; and whether it applies to these bytes.
bool charsets_chosen(const struct charsets *charsets);
bool charsets_chosen_for(const struct charsets *charsets, span bytes);
// Whether any text was not UTF-8, and was read as Windows-1252 because the user named no encoding.
bool charsets_guessed(const struct charsets *charsets);

// Whether, in the chosen encoding, this byte starts a character whose second byte may look like a
// backslash, as in Shift-JIS, GBK and Big5.
bool charset_is_lead_byte(const struct charsets *charsets, char byte);

// The next two append UTF-8, with U+FFFD for invalid bytes, and may be called from any thread.
//
// Decodes bytes in the user's encoding. Without one, they are UTF-8 if valid, else Windows-1252.
// False if any were invalid.
bool charset_decode(struct charsets *charsets, struct buf *buf, span bytes);
// Decodes bytes in ISO 8859-`part`, where `part` is from 1 to 9.
void charset_decode_iso8859(struct charsets *charsets, struct buf *buf, int part, span bytes);

#endif
