// Dates, times and durations in ISO 8601, as numbers that can be held to a bound.
#ifndef RULES_IDS_CALENDAR_H
#define RULES_IDS_CALENDAR_H

#include "rules/ids/restriction.h"

// False if the text is not of that scale: 2024-02-29 or 2024-02-29T12:00:00+01:00 for SCALE_DATE,
// 12:00:00Z for SCALE_TIME_OF_DAY, P1Y2M3DT4H for SCALE_DURATION. A time with no zone is in UTC,
// and the months and years of a duration are of average length.
bool calendar_seconds(enum bound_scale scale, span text, double *seconds);

#endif
