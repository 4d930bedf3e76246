// The index, on records that exist only as numbers.
#include <sys/mman.h>

#include "fixture.h"
#include "step/index.h"

enum { RECORDS = 200000, RECORD_SIZE = 60 };

typedef uint64_t id_fn(uint64_t n);

static uint64_t rising(uint64_t n) {
    return n + 1;
}

static uint64_t with_holes_and_latecomers(uint64_t n) {
    return n < RECORDS - 1000 ? 2 * n + 2 : (RECORDS - n) * 300 + 1;
}

static uint64_t shuffled(uint64_t n) {
    return n * 7919 % RECORDS;
}

static uint64_t two_ranges(uint64_t n) {
    return n % 2 ? n : (UINT64_C(1) << 33) + n;
}

static uint64_t scattered(uint64_t n) {
    return n * 0x9E3779B97F4A7C15;
}

// These all map to the same entry of the directory of pages.
static uint64_t colliding(uint64_t n) {
    return n << 40;
}

// Adds records in batches of uneven size. Their text is never read.
static void fill(struct index *index, id_fn *id_of, size_t count, size_t record_size) {
    static struct scanned_record batch[200];
    char *text =
        mmap(NULL, COUNT_OF(batch) * record_size, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    uint64_t seed = 1;
    for (size_t done = 0, size; done < count; done += size) {
        size = size_min(1 + next_random(&seed) % COUNT_OF(batch), count - done);
        for (size_t i = 0; i < size; i++)
            batch[i] = (struct scanned_record){
                {text + i * record_size}, id_of(done + i), (done + i) % 300};
        assert_true(index_add(index, batch, size, done * record_size, count * record_size));
    }
    munmap(text, COUNT_OF(batch) * record_size);
}

TEST(finds_ids_in_any_order_and_of_any_size) {
    id_fn *const orders[] = {rising,   with_holes_and_latecomers, shuffled, two_ranges, scattered,
                             colliding};
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        struct index index = {{&diag}};
        fill(&index, orders[i], RECORDS, RECORD_SIZE);
        for (size_t n = 0; n < RECORDS; n++)
            assert_true(index_find(&index, orders[i](n)) == n);
        assert_int_equal(index_find(&index, 3 * RECORDS + 1), NO_REC);
        assert_int_equal(index.duplicates.count, 0);
        assert_true(index.page_bytes <= (1 << 20) + (size_t)RECORDS * RECORD_SIZE / 4);
        arena_free(&index.arena);
    }
}

TEST(rising_ids_take_about_a_byte_each) {
    struct index index = {{&diag}};
    fill(&index, rising, RECORDS, RECORD_SIZE);
    assert_int_equal(index.overflow.count, 0);
    assert_true(index.page_bytes <= (size_t)(RECORDS + IDS_PER_PAGE) / 16 * 17);
    assert_int_equal(index.highest_id, RECORDS);
    arena_free(&index.arena);
}

static uint64_t twice(uint64_t n) {
    return n % 5000 % 2 ? n % 5000 : scattered(n % 5000);
}

TEST(the_first_of_two_records_has_their_id) {
    struct index index = {{&diag}};
    fill(&index, twice, 10000, RECORD_SIZE);
    assert_int_equal(index.duplicates.count, 5000);
    for (size_t n = 0; n < 5000; n++) {
        assert_int_equal(index_find(&index, twice(n)), n);
        assert_int_equal(index.duplicates.at[n], 5000 + n);
    }
    arena_free(&index.arena);
}

// Every tenth id of the first thousand comes late, and then all thousand come again.
static uint64_t late_then_again(uint64_t n) {
    return n < 900 ? n + n / 9 + 1 : n < 1000 ? (n - 900) * 10 : n - 1000;
}

TEST(a_page_that_overflows_and_then_widens_still_knows_its_ids) {
    struct index index = {{&diag}};
    fill(&index, late_then_again, 2000, RECORD_SIZE);
    assert_true(index.overflow.count > 0 && index.pages[0].wide);
    assert_int_equal(index.duplicates.count, 1000);
    for (size_t n = 0; n < 1000; n++)
        assert_int_equal(index_find(&index, late_then_again(n)), n);
    arena_free(&index.arena);
}

TEST(keeps_offsets_beyond_4_gib_and_any_number_of_keywords) {
    const size_t sizes[] = {RECORD_SIZE, 1040, 1041, 1 << 20};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        struct index index = {{&diag}};
        fill(&index, rising, 9000, sizes[i]);
        for (rec r = 0; r < 9000; r++) {
            assert_int_equal(index_offset(&index, r), r * sizes[i]);
            assert_int_equal(index_keyword(&index, r), r % 300);
        }
        arena_free(&index.arena);
    }
}

TEST(lists_records_by_keyword_in_file_order) {
    struct index index = {{&diag}};
    fill(&index, rising, 700, RECORD_SIZE);
    const bool wanted[300] = {[3] = true, [255] = true, [299] = true};
    const rec listed[] = {3, 255, 299, 303, 555, 599, 603};
    rec_vec list = {0};
    index_list(&index, wanted, COUNT_OF(wanted), &arena, &list);
    assert_int_equal(list.count, COUNT_OF(listed));
    assert_memory_equal(list.at, listed, sizeof listed);
    arena_free(&index.arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(finds_ids_in_any_order_and_of_any_size),
        WITH_FIXTURE(rising_ids_take_about_a_byte_each),
        WITH_FIXTURE(the_first_of_two_records_has_their_id),
        WITH_FIXTURE(a_page_that_overflows_and_then_widens_still_knows_its_ids),
        WITH_FIXTURE(keeps_offsets_beyond_4_gib_and_any_number_of_keywords),
        WITH_FIXTURE(lists_records_by_keyword_in_file_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
