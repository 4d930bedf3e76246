// A workbook keeps dates, times and percentages as plain numbers. Only a cell's number format, such
// as dd.mm.yyyy or 0.0%, tells what it is.
#ifndef FORMAT_XLSX_NUMBER_H
#define FORMAT_XLSX_NUMBER_H

#include "base/buf.h"
#include "format/sheet.h"

// A zeroed one is a plain number's.
struct number_format {
    bool has_date, has_time, is_duration, is_percent;
    uint8_t padded_digits; // 3 for the format 000, which shows 7 as 007
};

struct number_format number_format_parse(span code);
// For an id that the workbook gives no code for.
struct number_format number_format_built_in(uint64_t id);

// Appends a number as enum sheet_kind says, and returns its kind. It has at most the 15 digits that
// a spreadsheet shows, and a format never rounds it further.
enum sheet_kind number_format_apply(struct buf *text, double number, struct number_format format,
                                    bool dates_from_1904);

#endif
