// Tells a user's edit to a cell from damage that the spreadsheet did by itself.
//
// Opening and saving a CSV file is enough to change it: Excel turns 007 into 7, 1/2 into 2-Jan, and
// 0.123456789012 into 0.123456789. `set --from` must not write such changes into the model.
#ifndef STAGE_SET_FROM_SPREADSHEET_DAMAGE_H
#define STAGE_SET_FROM_SPREADSHEET_DAMAGE_H

#include "base/span.h"

enum cell_change {
    CELL_SAME,    // the same value, perhaps spelt another way: 1,5 for the number 1.5
    CELL_DAMAGED, // rounded, stripped of zeros or spaces, made a date, or garbled by a code page
    CELL_ERROR,   // the mark of a formula that failed, as #N/A; only compare_cell gives this
    CELL_EDITED,  // anything else, which the user must have typed
};

struct damage_hints {
    char decimal;             // as in struct sheet
    bool guessed_encoding;    // the file was not Unicode, and its code page was assumed
    bool is_number, is_truth; // the exported value was a number, or a boolean, and not text
};

// Compares the cell that the spreadsheet was given with the one that it saved.
enum cell_change classify_cell_change(span exported, span saved, struct damage_hints hints);

// One kind of damage: in a locale with decimal commas, 0.125 opens as 125, and 1.125 as 1125.
bool lost_decimal_mark(span exported, span saved);

#endif
