// Tells what a spreadsheet did to a cell unasked from what its user typed.
#ifndef STAGE_SET_FROM_SPREADSHEET_DAMAGE_H
#define STAGE_SET_FROM_SPREADSHEET_DAMAGE_H

#include "base/span.h"

enum spreadsheet_damage {
    DAMAGE_SAME,    // the same value, perhaps spelt another way: 1,5 for the number 1.5
    DAMAGE_UNASKED, // rounded, stripped of zeros or spaces, made a date, or garbled by a code page
    DAMAGE_EDIT,
};

struct damage_hints {
    char decimal;          // as in struct csv_table
    bool guessed_encoding; // the file was not Unicode, and its code page was assumed
    bool may_drop_points;  // it may come from a spreadsheet that did not take a point for a decimal
                           // one
    bool is_number, is_truth; // what the cell held, if not text
};

// `was` is what the spreadsheet was given, and `now` what it saved.
enum spreadsheet_damage spreadsheet_damage(span was, span now, struct damage_hints hints);

#endif
