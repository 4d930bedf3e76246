// Every way of scanning finds the records, and the error, that the careful reader does.
// The input is two bytes of choices, and then a file, or the records of one.
#include "fuzz.h"
#include "step/scan/kernel.h"
#include "step/source.h"

struct listing {
    struct source *source;
    struct buf lines;
};

static bool take(void *context, const struct scanned_record *records, size_t count) {
    struct listing *listing = context;
    struct keywords *keywords = &listing->source->keywords;
    pthread_mutex_lock(&keywords->lock);
    for (size_t i = 0; i < count; i++) {
        const uint64_t facts[] = {source_offset(listing->source, records[i].text.at),
                                  source_line(listing->source, records[i].text.at),
                                  records[i].text.len, records[i].id};
        for (size_t fact = 0; fact < COUNT_OF(facts); fact++) {
            buf_unsigned(&listing->lines, facts[fact]);
            buf_char(&listing->lines, ' ');
        }
        buf_add(&listing->lines, keywords->names.texts.at[records[i].keyword]);
        buf_char(&listing->lines, '\n');
    }
    pthread_mutex_unlock(&keywords->lock);
    return true;
}

// A line for each record, and then the error if there is one.
static span list(struct arena *arena, span file, enum delivery delivery,
                 struct source_options options) {
    struct diag diag = {.file = "model"};
    struct listing listing = {source_open(&diag, offer(ROLE_MODEL, file, delivery), options),
                              {arena}};
    if (listing.source)
        source_scan(listing.source,
                    &(struct record_sink){.take = take, .context = &listing, .needs_lines = true});
    source_close(listing.source);
    buf_text(&listing.lines, diag.error);
    return buf_span(&listing.lines);
}

// A sanitizer cannot see past the end of a mapping, so each kernel also runs on the heap.
static const char *scan_in_memory(struct arena *arena, span text, const struct kernel *kernel) {
    struct source_options options = {1};
    struct diag diag = {0};
    struct source *source = source_open(
        &diag, offer(ROLE_SIDE, SPAN("ISO-10303-21;HEADER;ENDSEC;DATA;"), AS_FILE), options);
    struct scanner *scanner = NEW(arena, struct scanner);
    REQUIRE(source && scanner && text.len >= KERNEL_READS_BEFORE);
    scanner->kernel = kernel;
    scanner->keywords = &source->keywords;
    scanner->max_record_size = SIZE_MAX / 2;
    scanned_record_vec records_found = {0};
    const char *end = span_end(text);
    const char *stop =
        scan_records(scanner, text.at + KERNEL_READS_BEFORE, end, end, arena, &records_found).at;
    source_close(source);
    return stop;
}

static span with_header_and_trailer(struct arena *arena, span records) {
    struct buf file = {arena};
    buf_text(&file, "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;");
    buf_add(&file, records);
    // Enough to keep the kernels going up to the last of the records.
    buf_format(&file, "%*sENDSEC;END-ISO-10303-21;", 2 * KERNEL_READS_AFTER, "");
    return buf_span(&file);
}

void fuzz_scan(struct arena *arena, span input) {
    static const size_t chunk_sizes[] = {64, 7, 65, 100, 300, 1000, 1};
    enum { WHOLE, IN_CHUNKS, IN_MEMORY, WAYS };
    span all = input;
    size_t mode = take_choice(&input, 8), chunk_size = TAKE_ONE(&input, chunk_sizes);
    span file = mode % 2 ? input : with_header_and_trailer(arena, input);
    const struct kernel *scalar = kernel_find("scalar");
    size_t kernels = 0;
    while (kernel_at(kernels))
        kernels++;
    // The careful reader is compared with one other way: the kernels and their uses take turns.
    span wanted = NO_SPAN;
    for (size_t way = 0; way < kernels * WAYS; way++) {
        struct source_options options = {1, .kernel = kernel_at(way / WAYS)};
        if (!has_turn(all, way, kernels * WAYS))
            continue;
        if (way % WAYS == IN_MEMORY && options.kernel != scalar && all.len >= KERNEL_READS_BEFORE) {
            REQUIRE(scan_in_memory(arena, all, scalar) ==
                    scan_in_memory(arena, all, options.kernel));
            continue;
        }
        if (!wanted.len)
            wanted = list(arena, file, AS_FILE, (struct source_options){1, .kernel = scalar});
        bool in_chunks = way % WAYS != WHOLE || options.kernel == scalar;
        options.chunk_size = in_chunks ? chunk_size : 0;
        options.threads = in_chunks && mode / 2 == 1 ? 3 : 1;
        REQUIRE_SAME(wanted, list(arena, file, mode / 2 == 2 ? AS_PIPE : AS_FILE, options));
    }
}
