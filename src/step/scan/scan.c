#include "step/scan/scan.h"

#include "step/lex/lexer.h"
#include "step/scan/kernel.h"

// How many slots of the cache a spelling may take, from the one that it hashes to.
enum { PROBES = 4 };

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

const struct spelling *scanner_spelling(struct scanner *scanner, span written) {
    if (written.len > SPELLING_SIZE)
        return NULL;
    size_t home = spelling_slot(written.at, written.len);
    struct spelling *first = &scanner->spellings[home], *slot = first;
    for (size_t i = 0; i < PROBES; i++) {
        slot = &scanner->spellings[(home + i) % SPELLINGS];
        if (!slot->len || span_equal(written, (span){slot->text, slot->len}))
            break;
    }
    if (!span_equal(written, (span){slot->text, slot->len})) {
        span keyword;
        uint32_t number =
            plain_keyword(written, &keyword) ? keywords_add(scanner->keywords, keyword) : NOT_FOUND;
        if (number == NOT_FOUND)
            return NULL;
        *slot = (struct spelling){{0}, number, is_wanted(scanner, number), written.len};
        memcpy(slot->text, written.at, written.len);
    }
    // The kernels look in the first slot only, and the latest spelling is the likeliest next.
    struct spelling found = *slot;
    *slot = *first;
    *first = found;
    return first;
}

static uint32_t keyword_number(struct scanner *scanner, const struct record_head *head,
                               const char *end) {
    span written = span_between(head->keyword.at, head->open + 1);
    bool can_hash = written.len >= sizeof(uint64_t) || end - written.at >= KERNEL_LEAD;
    const struct spelling *spelling = can_hash ? scanner_spelling(scanner, written) : NULL;
    return spelling ? spelling->keyword : keywords_add(scanner->keywords, head->keyword);
}

// Reads one record with the careful reader. False if the scan must stop.
static bool read_carefully(struct scanner *scanner, struct scan *scan, const char *end,
                           scanned_record_vec *found) {
    // Reading stops a little past the limit, so that a runaway string is refused at once.
    const char *start = skip_trivia(scan->at, end);
    bool near_end = (size_t)(end - start) <= scanner->longest;
    scan->next = read_record(scan->at, near_end ? end : start + scanner->longest);
    const char *gap_end = at_comment(start, end) ? end : start;
    scan->too_long = (size_t)(gap_end - scan->at) > scanner->longest ||
                     (!near_end && syntax_error_wants_more(scan->next.error));
    if (scan->next.error || scan->too_long)
        return false;
    uint32_t keyword = keyword_number(scanner, &scan->next.head, end);
    if (keyword == NOT_FOUND)
        return false;
    if (is_wanted(scanner, keyword))
        found->at[found->count++] =
            (struct scanned_record){scan->next.text, scan->next.head.id, keyword};
    scan->at = span_end(scan->next.text);
    return true;
}

// False if the kernel read nothing.
static bool read_quickly(struct scanner *scanner, struct scan *scan, const char *until,
                         const char *end, scanned_record_vec *found) {
    size_t left = (size_t)(end - scan->at);
    if (!scanner->kernel->read || left <= KERNEL_SLACK)
        return false;
    const char *from = scan->at, *limit = from + size_min(left - KERNEL_SLACK, scanner->longest);
    struct scanned_record *out = found->at + found->count;
    scan->at = scanner->kernel->read(scanner, from, until, limit, &out);
    found->count = (size_t)(out - found->at);
    return scan->at > from;
}

struct scan scan_records(struct scanner *scanner, const char *at, const char *until,
                         const char *end, struct arena *arena, scanned_record_vec *found) {
    struct scan scan = {at};
    // A kernel sweeps a whole batch before it finds that a head is not plain. Where that happens
    // again and again, it is rested for longer and longer.
    enum { SOON = 4096, LONGEST_REST = 256 };
    size_t rest = 0, last_rest = 0;
    const char *resumed = at;
    while (scan.at < until && RESERVE(arena, found, KERNEL_BATCH + 1)) {
        if (rest)
            rest--;
        else if (read_quickly(scanner, &scan, until, end, found))
            continue;
        else
            rest = last_rest =
                scan.at - resumed > SOON ? 0 : size_min(2 * last_rest + 1, LONGEST_REST);
        if (!read_carefully(scanner, &scan, end, found))
            break;
        resumed = scan.at;
    }
    return scan;
}
