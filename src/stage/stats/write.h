// The ways of showing statistics. Each function appends whole lines.
#ifndef STAGE_STATS_WRITE_H
#define STAGE_STATS_WRITE_H

#include "stage/stats/collect.h"
#include "stage/stats/properties.h"

// The text form, with its hints, fits a terminal of this size.
enum { SCREEN_COLUMNS = 80, SCREEN_LINES = 30 };

void stats_write_json(struct buf *out, const struct stats *stats);

// The table of classes is shortened so that the whole text takes no more than `lines`.
void stats_write_text(struct buf *out, const struct stats *stats, size_t lines, bool color);

// Commands to run next on the file at `path`, quoted for a shell. For NULL, they say FILE.
void stats_write_hints(struct buf *out, const struct stats *stats, const char *path);

// `width` is that of the terminal, or 0 for lines of any length.
void property_stats_write_text(struct buf *out, property_stats_vec properties, size_t width);
void property_stats_write_json(struct buf *out, const struct model *model, size_t matches,
                               property_stats_vec properties);

#endif
