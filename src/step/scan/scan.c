#include "step/scan/scan.h"

#include "step/lex/lexer.h"
#include "step/scan/kernel.h"

// How many slots of the cache are tried for a keyword, starting at the one that it hashes to.
enum { MAX_PROBES = 4 };

static bool is_wanted(const struct scanner *scanner, uint32_t keyword) {
    return !scanner->wanted || scanner->wanted[scanner->keywords->tags[keyword]];
}

// The keyword in `KEYWORD(` or `KEYWORD (`. False for anything else.
static bool plain_keyword(span written, span *keyword) {
    *keyword = (span){written.at, written.len - 1};
    while (keyword->len && keyword->at[keyword->len - 1] == ' ')
        keyword->len--;
    for (size_t i = 0; i < keyword->len; i++)
        if (i ? !is_keyword_char(keyword->at[i]) : !ascii_letter(keyword->at[i]))
            return false;
    return true;
}

const struct cached_keyword *scanner_cache_keyword(struct scanner *scanner, span written) {
    if (written.len > CACHED_KEYWORD_SIZE)
        return NULL;
    size_t home = keyword_cache_slot(written.at, written.len);
    struct cached_keyword *first = &scanner->keyword_cache[home], *slot = first;
    for (size_t i = 0; i < MAX_PROBES; i++) {
        slot = &scanner->keyword_cache[(home + i) % KEYWORD_CACHE_SLOTS];
        if (!slot->len || span_equal(written, (span){slot->text, slot->len}))
            break;
    }
    if (!span_equal(written, (span){slot->text, slot->len})) {
        span keyword;
        uint32_t number =
            plain_keyword(written, &keyword) ? keywords_add(scanner->keywords, keyword) : NOT_FOUND;
        if (number == NOT_FOUND)
            return NULL;
        *slot = (struct cached_keyword){{0}, number, is_wanted(scanner, number), written.len};
        memcpy(slot->text, written.at, written.len);
    }
    // Move the keyword to its first slot. The kernels look only there, and the latest keyword is
    // the likeliest to come next.
    struct cached_keyword latest = *slot;
    *slot = *first;
    *first = latest;
    return first;
}

static uint32_t keyword_number(struct scanner *scanner, const struct record_head *head,
                               const char *end) {
    span written = span_between(head->keyword.at, head->open + 1);
    bool can_hash = written.len >= sizeof(uint64_t) || end - written.at >= KERNEL_READS_BEFORE;
    const struct cached_keyword *cached = can_hash ? scanner_cache_keyword(scanner, written) : NULL;
    return cached ? cached->keyword : keywords_add(scanner->keywords, head->keyword);
}

// Reads one record with the careful reader. False if the scan must stop.
static bool read_carefully(struct scanner *scanner, struct scan_result *scan, const char *end,
                           scanned_record_vec *records) {
    // Reading stops a little past the limit, so that a runaway string is refused at once.
    const char *start = skip_trivia(scan->at, end);
    bool near_end = (size_t)(end - start) <= scanner->max_record_size;
    scan->next = read_record(scan->at, near_end ? end : start + scanner->max_record_size);
    const char *gap_end = at_comment(start, end) ? end : start;
    scan->too_long = (size_t)(gap_end - scan->at) > scanner->max_record_size ||
                     (!near_end && syntax_error_wants_more(scan->next.error));
    if (scan->next.error || scan->too_long)
        return false;
    uint32_t keyword = keyword_number(scanner, &scan->next.head, end);
    if (keyword == NOT_FOUND)
        return false;
    if (is_wanted(scanner, keyword))
        records->at[records->count++] =
            (struct scanned_record){scan->next.text, scan->next.head.id, keyword};
    scan->at = span_end(scan->next.text);
    return true;
}

// False if the kernel read nothing.
static bool read_with_kernel(struct scanner *scanner, struct scan_result *scan, const char *until,
                             const char *end, scanned_record_vec *records) {
    size_t left = (size_t)(end - scan->at);
    if (!scanner->kernel->read || left <= KERNEL_READS_AFTER)
        return false;
    const char *from = scan->at,
               *limit = from + size_min(left - KERNEL_READS_AFTER, scanner->max_record_size);
    struct scanned_record *out = records->at + records->count;
    scan->at = scanner->kernel->read(scanner, from, until, limit, &out);
    records->count = (size_t)(out - records->at);
    return scan->at > from;
}

struct scan_result scan_records(struct scanner *scanner, const char *at, const char *until,
                                const char *end, struct arena *arena, scanned_record_vec *records) {
    struct scan_result scan = {at};
    // A kernel scans a whole batch before it finds that a record is not plain, and that work is
    // wasted. If it keeps stopping after a short run, back off: give the careful reader more and
    // more records before trying the kernel again.
    enum { SHORT_RUN = 4096, MAX_BACKOFF = 256 };
    size_t backoff = 0, last_backoff = 0;
    const char *resumed = at;
    while (scan.at < until && RESERVE(arena, records, KERNEL_BATCH + 1)) {
        if (backoff)
            backoff--;
        else if (read_with_kernel(scanner, &scan, until, end, records))
            continue;
        else
            backoff = last_backoff =
                scan.at - resumed > SHORT_RUN ? 0 : size_min(2 * last_backoff + 1, MAX_BACKOFF);
        if (!read_carefully(scanner, &scan, end, records))
            break;
        resumed = scan.at;
    }
    return scan;
}
