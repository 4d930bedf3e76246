// Which pages of a mapped file are in memory.
#include <sys/mman.h>

#include "files.h"
#include "io/pages.h"

enum { MIB = 1 << 20, SIZE = 64 * MIB, PAGE = 4096 };

// A file of zeros that takes no room on the disk, and is not in the page cache.
static span map_empty_file(void) {
    int fd = open("zeros", O_RDWR | O_CREAT, 0644);
    assert_int_equal(ftruncate(fd, SIZE), 0);
    span bytes = {mmap(NULL, SIZE, PROT_READ, MAP_PRIVATE, fd, 0), SIZE};
    assert_true(bytes.at != MAP_FAILED);
    close(fd);
    return bytes;
}

static void touch(span bytes, size_t from, size_t to) {
    for (; from < to; from += PAGE)
        (void)*(const volatile char *)(bytes.at + from);
}

// How much of the mapping counts as this process's resident memory.
static size_t resident(span bytes) {
    char line[512];
    FILE *maps = fopen("/proc/self/smaps", "r");
    assert_non_null(maps);
    while (fgets(line, sizeof line, maps) && strtoull(line, NULL, 16) != (uintptr_t)bytes.at)
        continue;
    while (fgets(line, sizeof line, maps) && !span_starts(span_of(line), "Rss:"))
        continue;
    fclose(maps);
    return (size_t)strtoull(line + strlen("Rss:"), NULL, 10) * 1024;
}

static size_t cached(span bytes) {
    static unsigned char is_cached[SIZE / PAGE];
    assert_int_equal(mincore((void *)bytes.at, SIZE, is_cached), 0);
    size_t count = 0, page = (size_t)sysconf(_SC_PAGESIZE);
    for (size_t i = 0; i < SIZE / page; i++)
        count += is_cached[i] & 1;
    return count * page;
}

TEST(passes_over_a_cached_file_stay_within_the_budget) {
    span bytes = map_empty_file();
    touch(bytes, 0, SIZE);
    assert_int_equal(resident(bytes), SIZE);
    struct pages *pages = pages_open(&arena, bytes, FEW_PASSES);
    assert_false(pages->from_disk);
    for (size_t at = 0; at < 3 * (size_t)SIZE; at += 4 * (size_t)MIB) {
        pages_need(pages, at % SIZE, at % SIZE + 4 * (size_t)MIB);
        touch(bytes, at % SIZE, at % SIZE + 4 * (size_t)MIB);
        assert_in_range(resident(bytes), 4 * MIB, SIZE / 2);
    }
    munmap((void *)bytes.at, SIZE);
}

TEST(a_job_that_jumps_about_comes_to_keep_every_page) {
    span bytes = map_empty_file();
    touch(bytes, 0, SIZE);
    struct pages *pages = pages_open(&arena, bytes, FEW_PASSES);
    uint64_t seed = 1;
    for (size_t i = 0; i < 20000; i++) {
        size_t at = next_random(&seed) % (SIZE / PAGE) * (size_t)PAGE;
        pages_need(pages, at, at + 1);
    }
    for (size_t at = 0; at < SIZE; at += MIB)
        assert_true(pages_ready(pages, at));
    munmap((void *)bytes.at, SIZE);
}

TEST(of_a_file_that_is_not_cached_only_what_is_needed_is_read) {
    span bytes = map_empty_file();
    struct pages *pages = pages_open(&arena, bytes, FEW_PASSES);
    if (!pages->from_disk)
        skip(); // as on tmpfs, which has no disk
    for (size_t at = 0; at < SIZE; at += MIB) {
        pages_need(pages, at + 100, at + 200);
        touch(bytes, at + 100, at + 200);
    }
    assert_in_range(cached(bytes), SIZE / MIB * PAGE, SIZE / 10);
    munmap((void *)bytes.at, SIZE);
}

TEST(ordinary_memory_keeps_its_bytes) {
    char *memory = mmap(NULL, SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    memory[MIB] = 'x';
    pages_need(pages_open(&arena, (span){memory, SIZE}, NOT_MAPPED), 0, SIZE);
    assert_int_equal(memory[MIB], 'x');
    munmap(memory, SIZE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(passes_over_a_cached_file_stay_within_the_budget),
        WITH_FIXTURE(a_job_that_jumps_about_comes_to_keep_every_page),
        WITH_FIXTURE(of_a_file_that_is_not_cached_only_what_is_needed_is_read),
        WITH_FIXTURE(ordinary_memory_keeps_its_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
