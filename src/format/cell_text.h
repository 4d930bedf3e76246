// The words and spaces that spreadsheets put in cells, whatever their language.
// format/locale_number.h has their numbers.
#ifndef FORMAT_CELL_TEXT_H
#define FORMAT_CELL_TEXT_H

#include "base/span.h"

#define NO_BREAK_SPACE "\xC2\xA0"
#define THIN_SPACE "\xE2\x80\x89"
#define NARROW_NO_BREAK_SPACE "\xE2\x80\xAF"

// Without white space around it, be that no-break, thin or of no width.
span cell_trim(span cell);

// "TRUE" or "FALSE" for those words in the commoner languages; else empty.
span cell_truth(span cell);

// Whether a cell shows that a formula failed, as #N/A, #WERT! and Err:502 do, or is the ##### of a
// column that was too narrow.
bool cell_is_error(span cell);

#endif
