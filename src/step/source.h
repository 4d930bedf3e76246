// A STEP file: its header, one pass over its records, and its trailer.
#ifndef STEP_SOURCE_H
#define STEP_SOURCE_H

#include "io/read/input.h"
#include "io/spool.h"
#include "io/text/charset.h"
#include "step/lines.h"
#include "step/scan/scan.h"

struct source_options {
    unsigned threads;
    bool no_limits;
    const char *encoding;        // or NULL
    const struct kernel *kernel; // NULL for the fastest
    size_t chunk_size;           // the bytes that a thread scans at a time; 0 for the default
    size_t max_record_size;      // in bytes; 0 for the default
    tag_fn *tag_of;
    bool encoding_is_for_table; // see charsets_trust_unicode
};

// The part of a stream that has been read and not yet scanned.
struct stream_window {
    struct buf bytes;
    uint64_t offset; // of its first byte in the stream
    size_t scanned;  // where the next statement starts
    size_t counted;  // how far `line` has been counted
    uint64_t line;
    bool ended;
};

// A fault in the header or the trailer that does not keep the records from being read.
struct damage {
    const char *problem; // NULL if there is none
    uint64_t offset;
};

struct source {
    struct diag *diag;
    struct arena arena;
    struct source_options options;
    struct input *input;
    struct charsets *charsets;
    struct keywords keywords;
    struct stream_window window; // for a stream
    struct line_counter lines;   // for a mapped file, or a stream that was spooled

    span header;     // from the first byte to the semicolon of DATA
    span schema;     // the first identifier in FILE_SCHEMA, decoded; or empty
    uint64_t size;   // known after the scan, or at once for a mapped file
    uint64_t endsec; // where the trailer starts, after the scan
    struct damage header_damage, trailer_damage;
};

// Opens a path, or standard input for "-", and reads the header. NULL on failure.
struct source *source_open(struct diag *diag, const char *path, struct source_options options);
void source_close(struct source *source); // takes NULL

// Receives the records of a scan.
struct record_sink {
    const bool *wanted; // which records to deliver, by their keyword's tag; NULL for all
    // Optional. Drops unwanted records early, on several threads at once and in no fixed order. It
    // moves those that it keeps to the front, and returns how many. It must have no other effect,
    // since it may be shown false records from a chunk whose seam was guessed wrong.
    size_t (*prefilter)(void *context, unsigned worker, struct scanned_record *records,
                        size_t count);
    // Gets the records in file order, on one thread at a time. Their text is valid during the call.
    // False stops the pass.
    bool (*take)(void *context, const struct scanned_record *records, size_t count);
    void *context;
    struct spool *spool; // if not NULL, gets all the bytes of a stream
    bool releases_pages; // drop mapped pages from memory once they have been scanned
    bool needs_lines;    // `take` calls source_line
    // Optional, for a sink that prints records. `format` appends text for the records that
    // `prefilter` kept, and is called on the same terms. `take_formatted` then replaces `take`.
    void (*format)(void *context, const struct scanned_record *records, size_t count,
                   struct buf *text);
    bool (*take_formatted)(void *context, const struct scanned_record *records, size_t count,
                           span text);
};

// Scans the records, once. False on failure; a pass that the sink stops has not failed.
bool source_scan(struct source *source, const struct record_sink *sink);

// The file offset of a place in a record that `take` was given.
uint64_t source_offset(const struct source *source, const char *at);
// The line of such a place.
uint64_t source_line(struct source *source, const char *at);

#endif
