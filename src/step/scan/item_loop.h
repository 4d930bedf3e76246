// Finds the attributes of a record, for all vector kernels. A kernel's file defines ITEM_KERNEL,
// the name of its function, and includes this file after step/scan/loop.h.
//
// A byte is directly in the list of attributes if an odd number of brackets has come, of either
// kind. That holds only for two levels of brackets, so this gives up at a third.

TARGET size_t ITEM_KERNEL(span text, size_t wanted, const char *bounds[MAX_ITEM_BOUNDS]) {
    enum { BLOCK = 64, MARGIN = 4 };
    size_t count = 0;
    uint64_t string_carry = 0, odd_carry = 0;
    for (const char *block = text.at; span_end(text) - block >= BLOCK + MARGIN; block += BLOCK) {
        struct byte_masks masks = classify(block);
        uint64_t in_string = prefix_xor(masks.quote) ^ string_carry;
        uint64_t open = masks.open & ~in_string, close = masks.close & ~in_string;
        uint64_t odd = prefix_xor(open | close) ^ odd_carry;
        uint64_t first = count ? 0 : open & -open, last = close & ~odd;
        uint64_t marks = (first | (masks.comma & odd & ~in_string) | last) & (last ^ (last - 1));
        uint64_t read = UINT64_MAX;
        for (; marks && count < wanted; marks &= marks - 1) {
            bounds[count++] = block + __builtin_ctzll(marks);
            read = marks ^ (marks - 1);
        }
        bool is_done = last || count == wanted;
        read = is_done ? read : UINT64_MAX;
        uint64_t rare = masks.rare & read, too_deep = open & odd & ~first & read;
        if (__builtin_expect((too_deep | rare) != 0, 0) &&
            (too_deep || !rare_bytes_are_plain(block, rare, in_string)))
            return 0;
        if (is_done)
            return count;
        string_carry = -(in_string >> 63);
        odd_carry = -(odd >> 63);
    }
    return 0;
}
