// The base layer, against plain arrays and the C library.
#include <errno.h>

#include "base/hash_table.h"
#include "base/multimap.h"
#include "base/number.h"
#include "base/suggest.h"
#include "base/threads.h"
#include "base/utf8.h"

#include "fixture.h"

#include "format/json_write.h"
#include <math.h>

TEST(the_first_failure_sticks) {
    diag.file = "a.ifc";
    warn_at(&diag, 1, "heard");
    assert_false(fail_at(&diag, 12, "first %d", 1));
    fail(&diag, "second");
    warn_at(&diag, 1, "dropped");
    assert_int_equal(warnings, 1);
    assert_failure("a.ifc:12: first 1");
    errno = ENOENT;
    fail_errno(&diag, "b.ifc");
    assert_int_equal(diag.system_error, ENOENT);
    assert_failure("b.ifc: No such file");
}

TEST(an_arena_gives_zeroed_aligned_memory_after_a_reset_too) {
    static const char zeros[9000];
    for (int round = 0; round < 2; round++, arena_reset(&arena)) {
        for (size_t size = 0; size < sizeof zeros; size += 97) {
            char *bytes = NEW_ARRAY(&arena, char, size);
            assert_int_equal((uintptr_t)bytes % _Alignof(max_align_t), 0);
            assert_span((span){bytes, size}, (span){zeros, size});
            memset(bytes, 1, size);
        }
    }
    assert_null(arena_array(&arena, SIZE_MAX / 4, 8));
    assert_failure("out of memory");
}

TEST(an_arena_adopts_what_another_owns) {
    struct arena other = {&diag};
    span small = arena_format(&other, "%s-%d", "pump", 2),
         large = arena_format(&other, "%9000d", 7);
    arena_adopt(&arena, &other);
    assert_null(other.blocks);
    arena_free(&other);
    assert_string_equal(small.at, "pump-2");
    assert_span(span_trim(large), SPAN("7"));
}

static int by_size(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

TEST(a_vector_grows_sorts_and_survives_a_failed_allocation) {
    VEC(int) numbers = {0};
    for (int i = 0; i < 10000; i++)
        PUSH(&arena, &numbers, i * 7 % 10000);
    assert_false(RESERVE(&arena, &numbers, SIZE_MAX / 4));
    assert_failure("out of memory");
    SORT(&numbers, by_size);
    int next = 0;
    EACH (const int, number, numbers)
        assert_int_equal(*number, next++);
    assert_int_equal(next, 10000);
    RELEASE(&arena, &numbers);
    assert_int_equal(numbers.count, 0);
}

TEST(a_buffer_takes_text_and_numbers) {
    struct buf text = {&arena};
    assert_string_equal(buf_string(&text), "");
    buf_unsigned(&text, 0);
    buf_format(&text, " %s ", "to");
    buf_unsigned(&text, UINT64_MAX);
    assert_string_equal(buf_string(&text), "0 to 18446744073709551615");
}

TEST(a_bit_set_agrees_with_an_array) {
    for (uint64_t size = 0, seed = 1; size < 200; size++) {
        bool members[200] = {0};
        struct bits bits = bits_new(&arena, size), rest = bits_new(&arena, size);
        size_t count = 0;
        for (size_t i = 0; i < size; i++) {
            size_t n = next_random(&seed) % size;
            assert_int_equal(bits_add_atomic(bits, n), !members[n]);
            count += !members[n];
            members[n] = true;
        }
        bits_add(bits, size);
        assert_int_equal(bits_count(bits), count);
        for (size_t n = size, next = size, gap = size; n--;) {
            *(members[n] ? &next : &gap) = n;
            assert_int_equal(bits_next(bits, n), next);
            assert_int_equal(bits_next_gap(bits, n), gap);
        }
        bits_fill(rest);
        bits_subtract(rest, bits_copy(&arena, bits));
        assert_int_equal(bits_count(rest), size - count);
        bits_unite(rest, bits);
        assert_int_equal(bits_count(rest), size);
        bits_clear(rest);
        assert_int_equal(bits_next(rest, 0), size);
    }
}

TEST(a_table_keeps_keys_that_differ_only_in_their_high_bits) {
    struct hash_table table = {0};
    assert_int_equal(hash_get(&table, 0), NOT_FOUND);
    for (uint32_t i = 0; i < 20000; i++)
        assert_int_equal(hash_add(&table, &arena, (uint64_t)i << 32, i), i);
    for (uint32_t i = 0; i < 20000; i++) {
        assert_int_equal(hash_add(&table, &arena, (uint64_t)i << 32, 5), i);
        assert_int_equal(hash_get(&table, (uint64_t)i << 32 | 1), NOT_FOUND);
    }
    assert_true(hash_set(&table, &arena, 0, 9));
    assert_int_equal(hash_get(&table, 0), 9);
    assert_int_equal(table.count, 20000);
}

TEST(names_are_numbered_in_order) {
    struct names names = {0};
    char text[16];
    assert_int_equal(names_find(&names, NO_SPAN), NOT_FOUND);
    for (unsigned i = 0; i < 6000; i++) {
        snprintf(text, sizeof text, "name %u", i % 3000);
        assert_int_equal(names_add_copy(&names, &arena, span_of(text)), i % 3000);
    }
    assert_int_equal(names_add(&names, &arena, NO_SPAN), 3000);
    assert_int_equal(names_find(&names, SPAN("name 17")), 17);
    // The XXH128 of no bytes, as xxHash publishes it.
    assert_int_equal(digest_of(NO_SPAN, 0).high, 0x99AA06D3014798D8);
    assert_int_not_equal(digest_of(NO_SPAN, 1).high, 0x99AA06D3014798D8);
}

TEST(a_multimap_keeps_order_and_drops_a_repeat) {
    struct pair first[] = {{130, 5}, {0, 9}, {130, 5}, {63, 5}}, second[] = {{130, 2}, {130, 5}};
    const pair_vec parts[] = {{first, COUNT_OF(first)}, {0}, {second, COUNT_OF(second)}};
    struct multimap map = multimap_build(&arena, 131, parts, COUNT_OF(parts));
    const uint32_t wanted[] = {5, 2, 5};
    for (uint32_t key = 0; key < 200; key++)
        assert_int_equal(multimap_get(&map, key).count, key == 130 ? 3 : key == 0 || key == 63);
    assert_memory_equal(multimap_get(&map, 130).at, wanted, sizeof wanted);
    assert_memory_equal(multimap_get(&map, 63).at, wanted, sizeof *wanted);
    map = multimap_build(&arena, 131, parts, 0);
    assert_int_equal(multimap_get(&map, 0).count, 0);
}

TEST(a_multimap_is_the_same_from_several_threads) {
    enum { KEYS = 100003, VALUES_EACH = 3, STEP = 7919 }; // both primes, so the keys come shuffled
    pair_vec pairs = {0};
    for (uint32_t i = 0; i < KEYS * VALUES_EACH; i++)
        PUSH(&arena, &pairs, (struct pair){i % KEYS * STEP % KEYS, i / KEYS});
    struct multimap map = multimap_build_on_threads(&arena, KEYS, &pairs, 1, 4);
    const uint32_t wanted[VALUES_EACH] = {0, 1, 2};
    for (uint32_t key = 0; key < KEYS; key++) {
        assert_int_equal(multimap_get(&map, key).count, VALUES_EACH);
        assert_memory_equal(multimap_get(&map, key).at, wanted, sizeof wanted);
    }
}

static void visit(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    while (from < to)
        ((char *)context)[from++]++;
}

TEST(parallel_ranges_cover_everything_once) {
    assert_in_range(threads_available(), 1, MAX_THREADS);
    for (unsigned threads = 1; threads < 6; threads++) {
        char visits[1001] = {0};
        parallel_for(threads, 0, 7, visit, visits);
        parallel_for(threads, 1000, 7, visit, visits);
        for (size_t i = 0; i < sizeof visits; i++)
            assert_int_equal(visits[i], i < 1000);
    }
}

struct squares {
    size_t slots[MAX_SLOTS], taken, stop_at;
    bool wrong;
};

static void square(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    ((struct squares *)context)->slots[slot] = task * task;
}

static bool take_square(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    struct squares *squares = context;
    squares->wrong |= task != squares->taken++ || squares->slots[slot] != task * task;
    return task != squares->stop_at;
}

TEST(a_pipeline_takes_results_in_order_until_stopped) {
    for (unsigned threads = 1; threads <= MAX_THREADS; threads *= 4) {
        struct squares all = {.stop_at = SIZE_MAX}, some = {.stop_at = 99};
        assert_true(pipeline_run(&(struct pipeline){square, take_square, &all}, threads, 2000));
        assert_false(pipeline_run(&(struct pipeline){square, take_square, &some}, threads, 2000));
        assert_int_equal(all.taken, 2000);
        assert_int_equal(some.taken, 100);
        assert_false(all.wrong || some.wrong);
    }
}

TEST(numbers_are_read_whole_or_not_at_all) {
    uint64_t whole;
    double number;
    assert_true(parse_unsigned(SPAN("18446744073709551615"), &whole));
    assert_int_equal(whole, UINT64_MAX);
    assert_false(parse_unsigned(SPAN("18446744073709551616"), &whole));
    const char *const neither[] = {"", "-", ".", "1e", "1 ", "1,5", "nan", "0x10", "1e999"};
    for (size_t i = 0; i < COUNT_OF(neither); i++) {
        assert_false(parse_unsigned(span_of(neither[i]), &whole));
        assert_false(parse_decimal(span_of(neither[i]), &number));
    }
    assert_int_equal(scan_decimal(SPAN("-4.5E+2mm"), &number), 7);
    assert_true(number == -450);
}

TEST(decimals_agree_with_strtod_and_read_back) {
    for (uint64_t round = 0, seed = 1; round < 20000; round++, arena_reset(&arena)) {
        struct buf text = {&arena}, printed = {&arena};
        for (uint64_t i = 0, digits = 1 + round % 25; i < digits; i++)
            buf_format(&text, "%u%s", next_random(&seed) % 10, i == round % 7 ? "." : "");
        int reach = round % 2 ? 25 : 300;
        buf_format(&text, "E%d", (int)(next_random(&seed) % (2 * reach)) - reach - 30);
        double number;
        assert_true(parse_decimal(buf_span(&text), &number));
        assert_true(number == strtod(buf_string(&text), NULL));
        buf_decimal(&printed, number, 17);
        assert_true(number == strtod(buf_string(&printed), NULL));
    }
}

TEST(decimals_are_printed_with_few_digits) {
    static const struct {
        double number;
        int most;
        const char *text;
    } cases[] = {{25, 17, "25"},           {0.1, 17, "0.1"},
                 {1e-5, 17, "1e-05"},      {1e15, 17, "1e+15"},
                 {0.1 + 0.2, 15, "0.3"},   {0.1 + 0.2, 17, "0.30000000000000004"},
                 {-1234567, 3, "-1230000"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buf text = {&arena};
        buf_decimal(&text, cases[i].number, cases[i].most);
        assert_string_equal(buf_string(&text), cases[i].text);
    }
}

static void assert_printed_as_printf_does(double number, int most) {
    char expected[48];
    for (int digits = 15; digits <= most; digits++) {
        snprintf(expected, sizeof expected, "%.*g", digits, number);
        if (strtod(expected, NULL) == number)
            break;
    }
    struct buf text = {&arena};
    double read_back;
    buf_decimal(&text, number, most);
    assert_string_equal(buf_string(&text), expected);
    assert_true(parse_decimal(buf_span(&text), &read_back) && read_back == strtod(expected, NULL));
    arena_reset(&arena);
}

// Numbers of every length, those next to a power of ten or of two, and binary fractions, which make
// ties.
TEST(decimals_are_printed_as_printf_does) {
    uint64_t bits = 1;
    for (int i = 0; i < 40000; i++) {
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        double whole = (double)((bits >> (11 + i % 47)) + 1), power = pow(10, i % 23);
        assert_printed_as_printf_does((i % 2 ? -whole : whole) / power, 15 + i % 3);
        assert_printed_as_printf_does(ldexp(whole, -(i % 29)), 15 + i % 3);
        assert_printed_as_printf_does(power / 1e6 * (1 - (i % 41 - 9) * 0x1p-53), 15 + i % 3);
    }
    for (int exponent = -120; exponent < 50; exponent++)
        for (int steps = -3; steps <= 3; steps++)
            assert_printed_as_printf_does(ldexp(1 + steps * 0x1p-53, exponent), 17);
}

TEST(every_character_survives_utf8) {
    struct buf text = {&arena};
    for (uint32_t character = 0, back; character <= 0x110000; character++, text.count = 0) {
        bool scalar = character < 0xD800 || (character > 0xDFFF && character < 0x110000);
        buf_utf8(&text, character);
        span rest = buf_span(&text);
        assert_true(utf8_next(&rest, &back) && !rest.len);
        assert_int_equal(back, scalar ? character : REPLACEMENT_CHARACTER);
    }
    const char *const invalid[] = {"\x80", "\xC0\x80", "\xE2\x82", "\xED\xA0\x80",
                                   "\xF4\x90\x80\x80"};
    for (size_t i = 0; i < COUNT_OF(invalid); i++)
        assert_false(utf8_valid(span_of(invalid[i])));
}

TEST(text_is_made_safe_for_terminals_and_json) {
    struct buf shown = {&arena}, json = {&arena};
    span text = SPAN("\"ä\\\n\x1B\xFF");
    buf_printable(&shown, text);
    json_string(&(struct json){&json}, text);
    assert_string_equal(buf_string(&shown), "\"ä\\\\n\\x1b\uFFFD");
    assert_string_equal(buf_string(&json), "\"\\\"ä\\\\\\n\\u001b\uFFFD\"");
    assert_int_equal(utf8_width(SPAN("a\u0301配管")), 5);
}

TEST(the_nearest_name_is_suggested) {
    const char *const known[] = {"extract", "fix", "grep", "graph", "stats"};
    const char *const cases[][2] = {{"extarct", "extract"},
                                    {"GREP", "grep"},
                                    {"grap", "grep"},
                                    {"ext", "extract"},
                                    {"zebra", ""}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct suggestion suggestion = {span_of(cases[i][0]), NO_SPAN};
        for (size_t k = 0; k < COUNT_OF(known); k++)
            suggest(&suggestion, span_of(known[k]));
        assert_span(suggestion.best, span_of(cases[i][1]));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(the_first_failure_sticks),
        WITH_FIXTURE(an_arena_gives_zeroed_aligned_memory_after_a_reset_too),
        WITH_FIXTURE(an_arena_adopts_what_another_owns),
        WITH_FIXTURE(a_vector_grows_sorts_and_survives_a_failed_allocation),
        WITH_FIXTURE(a_buffer_takes_text_and_numbers),
        WITH_FIXTURE(a_bit_set_agrees_with_an_array),
        WITH_FIXTURE(a_table_keeps_keys_that_differ_only_in_their_high_bits),
        WITH_FIXTURE(names_are_numbered_in_order),
        WITH_FIXTURE(a_multimap_keeps_order_and_drops_a_repeat),
        WITH_FIXTURE(a_multimap_is_the_same_from_several_threads),
        WITH_FIXTURE(parallel_ranges_cover_everything_once),
        WITH_FIXTURE(a_pipeline_takes_results_in_order_until_stopped),
        WITH_FIXTURE(numbers_are_read_whole_or_not_at_all),
        WITH_FIXTURE(decimals_agree_with_strtod_and_read_back),
        WITH_FIXTURE(decimals_are_printed_with_few_digits),
        WITH_FIXTURE(decimals_are_printed_as_printf_does),
        WITH_FIXTURE(every_character_survives_utf8),
        WITH_FIXTURE(text_is_made_safe_for_terminals_and_json),
        WITH_FIXTURE(the_nearest_name_is_suggested),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
