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

// Falling within each ten, as when an exporter writes a record after those that it refers to.
static uint64_t locally_reversed(uint64_t n) {
    return n / 10 * 10 + 9 - n % 10;
}

// Each row is in order, but two of them are written side by side.
static uint64_t interleaved_rows(uint64_t n) {
    return n / 128 * 128 + n % 2 * 64 + n % 128 / 2;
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
    id_fn *const orders[] = {rising,           with_holes_and_latecomers,
                             locally_reversed, interleaved_rows,
                             shuffled,         two_ranges,
                             scattered,        colliding};
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        struct index index = {{&diag}};
        fill(&index, orders[i], RECORDS, RECORD_SIZE);
        for (size_t n = 0; n < RECORDS; n++)
            assert_true(id_map_find(&index.ids, orders[i](n)) == n);
        assert_int_equal(id_map_find(&index.ids, 3 * RECORDS + 1), NO_REC);
        assert_int_equal(index.ids.duplicates.count, 0);
        assert_true(index.ids.page_bytes <= (1 << 20) + (size_t)RECORDS * RECORD_SIZE / 4);
        arena_free(&index.arena);
    }
}

TEST(rising_ids_take_under_two_bits_each) {
    struct index index = {{&diag}};
    fill(&index, rising, RECORDS, RECORD_SIZE);
    assert_int_equal(index.ids.overflow.count, 0);
    assert_true(index.ids.page_bytes <= RECORDS / 4);
    assert_int_equal(index.ids.highest, RECORDS);
    arena_free(&index.arena);
}

static uint64_t twice(uint64_t n) {
    return n % 5000 % 2 ? n % 5000 : scattered(n % 5000);
}

TEST(the_first_of_two_records_has_their_id) {
    struct index index = {{&diag}};
    fill(&index, twice, 10000, RECORD_SIZE);
    assert_int_equal(index.ids.duplicates.count, 5000);
    for (size_t n = 0; n < 5000; n++) {
        assert_int_equal(id_map_find(&index.ids, twice(n)), n);
        assert_int_equal(index.ids.duplicates.at[n], 5000 + n);
    }
    arena_free(&index.arena);
}

// Every tenth id of the first thousand comes late, and then all thousand come again.
static uint64_t late_then_again(uint64_t n) {
    return n < 900 ? n + n / 9 + 1 : n < 1000 ? (n - 900) * 10 : n - 1000;
}

TEST(a_row_that_widens_still_knows_its_ids) {
    struct index index = {{&diag}};
    fill(&index, late_then_again, 2000, RECORD_SIZE);
    assert_true(id_map_rows(&index.ids, 0)->form[0] == WIDE_ROW);
    assert_int_equal(index.ids.duplicates.count, 1000);
    for (size_t n = 0; n < 1000; n++)
        assert_int_equal(id_map_find(&index.ids, late_then_again(n)), n);
    arena_free(&index.arena);
}

// Random mixes of rising runs, steps back, repeats and huge ids, against a plain search. The file
// is so small that the pages' budget runs out.
TEST(agrees_with_a_plain_search) {
    enum { COUNT = 6000 };
    static struct scanned_record records[COUNT];
    for (uint64_t seed = 1; seed <= 6; seed++) {
        uint64_t random = seed, id = 1;
        for (size_t n = 0; n < COUNT; n++) {
            uint64_t choice = next_random(&random) % (20 * seed * seed),
                     step = next_random(&random);
            id = choice == 0   ? id + step % 4000000
                 : choice == 1 ? records[step % (n + 1)].id + step % 2
                 : choice == 2 ? step << 20
                               : id + 1 + step % (seed == 1 ? 3000 : 3);
            records[n].id = id;
        }
        struct id_map map = {0};
        for (size_t n = 0; n < COUNT; n += 100)
            id_map_add(&map, &arena, records + n, 100, (rec)n, 0);
        size_t repeats = 0;
        for (size_t n = 0; n < COUNT; n++) {
            size_t first = 0;
            while (records[first].id != records[n].id)
                first++;
            repeats += first != n;
            assert_int_equal(id_map_find(&map, records[n].id), first);
        }
        assert_int_equal(map.duplicates.count, repeats);
    }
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
    rec_vec list = index_list(&index, wanted, COUNT_OF(wanted), &arena, 1);
    assert_int_equal(list.count, COUNT_OF(listed));
    assert_memory_equal(list.at, listed, sizeof listed);
    arena_free(&index.arena);
}

TEST(lists_the_records_of_a_large_index_on_several_threads) {
    enum { ROUNDS = 4000, KEYWORDS = 300 };
    struct index index = {{&diag}};
    fill(&index, rising, (size_t)ROUNDS * KEYWORDS, RECORD_SIZE);
    const bool wanted[KEYWORDS] = {[7] = true};
    rec_vec list = index_list(&index, wanted, KEYWORDS, &arena, 3);
    assert_int_equal(list.count, ROUNDS);
    for (size_t i = 0; i < list.count; i++)
        assert_int_equal(list.at[i], i * KEYWORDS + 7);
    arena_free(&index.arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(finds_ids_in_any_order_and_of_any_size),
        WITH_FIXTURE(rising_ids_take_under_two_bits_each),
        WITH_FIXTURE(the_first_of_two_records_has_their_id),
        WITH_FIXTURE(a_row_that_widens_still_knows_its_ids),
        WITH_FIXTURE(agrees_with_a_plain_search),
        WITH_FIXTURE(keeps_offsets_beyond_4_gib_and_any_number_of_keywords),
        WITH_FIXTURE(lists_records_by_keyword_in_file_order),
        WITH_FIXTURE(lists_the_records_of_a_large_index_on_several_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
