// The kinds of damage that spreadsheet_damage.c asks about. Both cells are trimmed.
#ifndef STAGE_SET_FROM_DAMAGE_KINDS_H
#define STAGE_SET_FROM_DAMAGE_KINDS_H

#include "stage/set/from/spreadsheet_damage.h"

// damage_numbers.c

// CELL_EDITED unless both cells are numbers, and the saved one is the other, respelt or rounded.
enum cell_change number_change(span exported, span saved, struct damage_hints hints);

// A code such as 2E941 is beyond the range of a number, and LibreOffice takes the nearest.
bool left_number_range(span exported, span saved);

// damage_dates.c

// Whether text such as 1/2 or 3.10 was taken for a date or a time, and saved in another form.
bool became_date(span exported, span saved);

#endif
