// The two ways to scan all the records of a source, mapped and streamed, and what they share. This
// is private to step/source.c and the two pass files.
#ifndef STEP_SCAN_PASS_H
#define STEP_SCAN_PASS_H

#include "step/header_trailer.h"
#include "step/source.h"

bool pass_mapped(struct source *source, const struct record_sink *sink);
bool pass_stream(struct source *source, const struct record_sink *sink);

// Reads a stream into its window until that holds the header.
struct section_result stream_header(struct source *source);
// The line of a place in the window. It is quick for a place near the one before.
uint64_t stream_line(struct stream_window *window, const char *at);

// NULL on failure.
struct scanner *source_new_scanner(struct source *source, struct arena *arena,
                                   const struct record_sink *sink);

// Passes the records from `first` on through the sink's `prefilter` and `format`.
void sink_prepare(const struct record_sink *sink, unsigned worker, scanned_record_vec *records,
                  size_t first, struct buf *text);
// Gives the sink those records, if there are any, and their text. False if it stops the pass.
bool sink_take(const struct record_sink *sink, scanned_record_vec records, span text);

// A scan stops at the first thing that is not a record. This checks that it is a valid trailer, and
// otherwise says what the error is.
struct section_result source_check_trailer(struct source *source, const struct scan_result *scan,
                                           const char *end);
// Records the error of `result` in the diag, with its line and an excerpt. Returns false.
bool source_fail(struct source *source, struct section_result result, const char *end);
// Likewise warns of the damage in a result that is no error, if there is any, and returns it.
struct damage source_warn_of_damage(struct source *source, struct section_result result,
                                    const char *end);

#endif
