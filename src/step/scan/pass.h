// The two ways to make a pass over the records of a source, and what they share.
#ifndef STEP_SCAN_PASS_H
#define STEP_SCAN_PASS_H

#include "step/header_trailer.h"
#include "step/source.h"

bool pass_mapped(struct source *source, const struct sink *sink);
bool pass_stream(struct source *source, const struct sink *sink);

// Reads a stream into its window until that holds the header.
struct section_result stream_header(struct source *source);
uint64_t stream_line(struct window *window, const char *at);

// NULL on failure.
struct scanner *source_scanner(struct source *source, struct arena *arena, const struct sink *sink);

// Judges the place where a scan stopped short, which should be the trailer.
struct section_result source_check_trailer(struct source *source, const struct scan *scan,
                                           const char *end);
// Fails with the cause of a frame.
bool source_refuse(struct source *source, struct section_result frame, const char *end);

#endif
