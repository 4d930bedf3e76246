// The reader of references that all vector kernels share. A kernel's file defines REF_KERNEL, the
// name of its function, and includes this file after step/scan/loop.h.

// Stops early at a comment, an escape before a quote, or an id that is very long or has a line
// break.
TARGET size_t REF_KERNEL(span *rest, uint64_t ids[REF_BATCH]) {
    // A block can hold half as many references as bytes. The last one's digits may run on after it.
    enum { BLOCK = 64, MOST_IN_BLOCK = BLOCK / 2, MARGIN = 32, TOO_MANY_DIGITS = 16 };
    const char *end = span_end(*rest), *read_to = rest->at;
    size_t count = 0;
    uint64_t carry = 0;
    for (const char *block = rest->at;
         end - block >= BLOCK + MARGIN && count + MOST_IN_BLOCK <= REF_BATCH; block += BLOCK) {
        struct byte_masks masks = classify(block);
        uint64_t in_string = prefix_xor(masks.quote) ^ carry;
        uint64_t semicolons = masks.semicolon & ~in_string;
        uint64_t in_record = (semicolons - 1) & ~semicolons, rare = masks.rare & in_record;
        if (__builtin_expect(rare != 0, 0) && !rare_bytes_are_plain(block, rare, in_string))
            break;
        for (uint64_t hashes = masks.hash & ~in_string & in_record; hashes; hashes &= hashes - 1) {
            const char *first = block + __builtin_ctzll(hashes) + 1;
            size_t digits = count_digits(first);
            if (__builtin_expect(!digits || digits == TOO_MANY_DIGITS || first[digits] < ' ', 0)) {
                *rest = span_between(read_to, end);
                return count;
            }
            ids[count++] = read_id(first, digits);
            read_to = first + digits;
        }
        if (semicolons) {
            rest->len = 0;
            return count;
        }
        carry = -(in_string >> 63);
    }
    *rest = span_between(read_to, end);
    return count;
}
