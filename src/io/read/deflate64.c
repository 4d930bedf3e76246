// The decoder asks for input when it needs some, and has room for a whole match or stored block
// beyond the point where it pauses. So it only ever pauses between two symbols.
#include "io/read/deflate64.h"

#include <endian.h>

enum {
    WINDOW_SIZE = 1 << 16,
    MAX_MATCH = 3 + UINT16_MAX,
    PAUSE_AFTER = DEFLATE64_OUTPUT_SIZE - MAX_MATCH,
    COPY_STEP = 16, // a match is copied in steps, and the last may go past its end

    MAX_CODE_BITS = 15,
    FAST_BITS = 11,
    END_OF_BLOCK = 256,
    LONG_MATCH = 285,
    LITERAL_SYMBOLS = 288, // which include those for lengths
    DISTANCE_SYMBOLS = 32,
    NO_SYMBOL = 511,
};

enum { BLOCK_STORED, BLOCK_FIXED, BLOCK_DYNAMIC };

struct bit_reader {
    struct raw_input *raw;
    uint64_t bits; // the next one is the lowest
    int count;     // below 0 once more have been taken than the input had
};

struct huffman_code {
    // By the next FAST_BITS bits: a symbol times 16, plus the length of its code. 0 for a longer
    // code, which is found by counting through `symbols`.
    uint16_t fast[1 << FAST_BITS];
    uint16_t count_of_length[MAX_CODE_BITS + 1];
    uint16_t symbols[LITERAL_SYMBOLS]; // in the order of their codes
};

struct deflate64 {
    struct bit_reader reader;
    struct huffman_code literals, distances;
    bool in_block, in_last_block;
    size_t count; // of `bytes`: the window, and then the new output
    unsigned char bytes[WINDOW_SIZE + DEFLATE64_OUTPUT_SIZE + COPY_STEP];
};

// Leaves at least 32 bits to take, unless the input ends. That is enough for a code and its extra
// bits.
static inline void refill(struct bit_reader *reader) {
    span *ready = &reader->raw->ready;
    uint32_t word;
    if (reader->count >= 32 || reader->count < 0)
        return;
    if (ready->len >= sizeof word) {
        memcpy(&word, ready->at, sizeof word);
        *ready = (span){ready->at + sizeof word, ready->len - sizeof word};
        reader->bits |= (uint64_t)le32toh(word) << reader->count;
        reader->count += 32;
    }
    for (; reader->count < 32 && raw_input_need(reader->raw, 1); reader->count += 8)
        reader->bits |= little_endian(raw_input_take(reader->raw, 1).at, 1) << reader->count;
}

static inline unsigned take_bits(struct bit_reader *reader, unsigned count) {
    unsigned taken = (unsigned)reader->bits & ((1U << count) - 1);
    reader->bits >>= count;
    reader->count -= (int)count;
    return taken;
}

static unsigned read_bits(struct bit_reader *reader, unsigned count) {
    refill(reader);
    return take_bits(reader, count);
}

// A code is stored with its highest bit first.
static unsigned reversed(unsigned code, unsigned length) {
    unsigned result = 0;
    for (; length; length--, code >>= 1)
        result = result << 1 | (code & 1);
    return result;
}

// `lengths` has the length of each symbol's code, or 0. False if there are too many short ones.
static bool build_code(struct huffman_code *code, const uint8_t *lengths, unsigned symbols) {
    *code = (struct huffman_code){0};
    for (unsigned symbol = 0; symbol < symbols; symbol++)
        code->count_of_length[lengths[symbol]]++;
    unsigned next_code[MAX_CODE_BITS + 1], next_place[MAX_CODE_BITS + 1];
    for (unsigned length = 1, first = 0, place = 0; length <= MAX_CODE_BITS; length++) {
        unsigned count = code->count_of_length[length];
        if (first + count > 1U << length)
            return false;
        next_code[length] = first;
        next_place[length] = place;
        first = (first + count) << 1;
        place += count;
    }
    for (unsigned symbol = 0; symbol < symbols; symbol++) {
        unsigned length = lengths[symbol];
        if (!length)
            continue;
        code->symbols[next_place[length]++] = (uint16_t)symbol;
        unsigned bits = reversed(next_code[length]++, length);
        for (; length <= FAST_BITS && bits < COUNT_OF(code->fast); bits += 1U << length)
            code->fast[bits] = (uint16_t)(symbol << 4 | length);
    }
    return true;
}

// The same as an item of `fast`, for a code of any length.
static unsigned find_long_code(const struct huffman_code *code, uint64_t bits) {
    for (unsigned length = 1, rank = 0, place = 0; length <= MAX_CODE_BITS; length++, bits >>= 1) {
        unsigned count = code->count_of_length[length];
        rank = rank << 1 | (bits & 1);
        if (rank < count)
            return (unsigned)code->symbols[place + rank] << 4 | length;
        rank -= count;
        place += count;
    }
    return NO_SYMBOL << 4;
}

// Its extra bits can be taken next, with no refill.
static inline unsigned read_symbol(struct bit_reader *reader, const struct huffman_code *code) {
    refill(reader);
    unsigned found = code->fast[reader->bits % COUNT_OF(code->fast)];
    found = found ? found : find_long_code(code, reader->bits);
    take_bits(reader, found % 16);
    return found / 16;
}

static bool use_fixed_codes(struct deflate64 *decoder) {
    uint8_t literals[LITERAL_SYMBOLS], distances[DISTANCE_SYMBOLS];
    for (unsigned i = 0; i < LITERAL_SYMBOLS; i++)
        literals[i] = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : 8;
    memset(distances, 5, sizeof distances);
    return build_code(&decoder->literals, literals, LITERAL_SYMBOLS) &&
           build_code(&decoder->distances, distances, DISTANCE_SYMBOLS);
}

// The lengths of a block's codes are themselves in a code, whose last three symbols stand for runs.
static bool read_lengths(struct bit_reader *reader, const struct huffman_code *code,
                         uint8_t *lengths, unsigned count) {
    enum { REPEAT = 16, FEW_ZEROS, MANY_ZEROS };
    for (unsigned at = 0, run; at < count; at += run) {
        unsigned symbol = read_symbol(reader, code);
        run = symbol == REPEAT       ? 3 + take_bits(reader, 2)
              : symbol == FEW_ZEROS  ? 3 + take_bits(reader, 3)
              : symbol == MANY_ZEROS ? 11 + take_bits(reader, 7)
                                     : 1;
        if (symbol == NO_SYMBOL || run > count - at || (symbol == REPEAT && !at))
            return false;
        unsigned length = symbol < REPEAT ? symbol : symbol == REPEAT ? lengths[at - 1] : 0;
        memset(lengths + at, (int)length, run);
    }
    return true;
}

static bool read_dynamic_codes(struct deflate64 *decoder) {
    static const uint8_t order[] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                    11, 4,  12, 3, 13, 2, 14, 1, 15};
    struct bit_reader *reader = &decoder->reader;
    unsigned literals = 257 + read_bits(reader, 5);
    unsigned distances = 1 + read_bits(reader, 5);
    unsigned given = 4 + read_bits(reader, 4);
    uint8_t lengths[LITERAL_SYMBOLS + DISTANCE_SYMBOLS] = {0};
    for (unsigned i = 0; i < given; i++)
        lengths[order[i]] = (uint8_t)read_bits(reader, 3);
    struct huffman_code code_of_lengths;
    return build_code(&code_of_lengths, lengths, COUNT_OF(order)) &&
           read_lengths(reader, &code_of_lengths, lengths, literals + distances) &&
           build_code(&decoder->literals, lengths, literals) &&
           build_code(&decoder->distances, lengths + literals, distances);
}

static bool copy_stored_block(struct deflate64 *decoder) {
    struct bit_reader *reader = &decoder->reader;
    take_bits(reader, (unsigned)reader->count % 8);
    unsigned size = read_bits(reader, 16);
    if (read_bits(reader, 16) != (size ^ UINT16_MAX))
        return false;
    for (; size && reader->count >= 0; size--)
        decoder->bytes[decoder->count++] = (unsigned char)read_bits(reader, 8);
    return true;
}

static bool start_block(struct deflate64 *decoder) {
    decoder->in_last_block = read_bits(&decoder->reader, 1);
    unsigned kind = read_bits(&decoder->reader, 2);
    decoder->in_block = kind != BLOCK_STORED;
    return kind == BLOCK_STORED  ? copy_stored_block(decoder)
           : kind == BLOCK_FIXED ? use_fixed_codes(decoder)
                                 : kind == BLOCK_DYNAMIC && read_dynamic_codes(decoder);
}

// Lengths and distances are written like floating-point numbers. The symbol gives the magnitude and
// the `precision` bits after the leading one, and extra bits give the rest.
static inline size_t read_number(struct bit_reader *reader, unsigned symbol, unsigned precision) {
    unsigned steps = 1U << precision;
    if (symbol < steps)
        return symbol;
    unsigned extra_bits = symbol / steps - 1;
    return ((steps + symbol % steps) << extra_bits) + take_bits(reader, extra_bits);
}

static inline void copy_match(unsigned char *to, size_t distance, size_t length) {
    const unsigned char *from = to - distance;
    if (distance >= COPY_STEP) {
        for (size_t i = 0; i < length; i += COPY_STEP)
            memcpy(to + i, from + i, COPY_STEP);
    } else {
        for (size_t i = 0; i < length; i++)
            to[i] = from[i];
    }
}

// Decodes to the end of the block, or until there are `limit` bytes.
static bool decode_symbols(struct deflate64 *decoder, size_t limit) {
    // A copy can stay in registers, since no store to `bytes` could change it.
    struct bit_reader reader = decoder->reader;
    size_t count = decoder->count;
    while (count < limit && reader.count >= 0) {
        unsigned symbol = read_symbol(&reader, &decoder->literals);
        if (symbol < END_OF_BLOCK) {
            decoder->bytes[count++] = (unsigned char)symbol;
            continue;
        }
        if (symbol == END_OF_BLOCK) {
            decoder->in_block = false;
            break;
        }
        if (symbol > LONG_MATCH)
            return false;
        size_t length =
            3 + (symbol == LONG_MATCH ? take_bits(&reader, 16)
                                      : read_number(&reader, symbol - END_OF_BLOCK - 1, 2));
        symbol = read_symbol(&reader, &decoder->distances);
        size_t distance = symbol == NO_SYMBOL ? SIZE_MAX : 1 + read_number(&reader, symbol, 1);
        if (distance > count)
            return false;
        copy_match(decoder->bytes + count, distance, length);
        count += length;
    }
    decoder->reader = reader;
    decoder->count = count;
    return true;
}

struct deflate64 *deflate64_open(struct arena *arena) {
    return NEW(arena, struct deflate64);
}

enum inflate_result deflate64_run(struct deflate64 *decoder, struct raw_input *raw, char *to,
                                  size_t *size) {
    size_t kept = size_min(decoder->count, WINDOW_SIZE), limit = kept + PAUSE_AFTER;
    memmove(decoder->bytes, decoder->bytes + decoder->count - kept, kept);
    decoder->count = kept;
    decoder->reader.raw = raw;
    *size = 0;
    bool ended = false;
    while (!ended && decoder->count < limit) {
        bool sound = decoder->in_block ? decode_symbols(decoder, limit) : start_block(decoder);
        if (!sound || decoder->reader.count < 0)
            return INFLATE_CORRUPT;
        ended = decoder->in_last_block && !decoder->in_block;
    }
    *size = decoder->count - kept;
    memcpy(to, decoder->bytes + kept, *size);
    return ended ? INFLATE_END : INFLATE_MORE;
}
