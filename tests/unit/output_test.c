// Plain, gzip and zip output, to files, FIFOs and pipes; and what a failure leaves behind.
#include "io/write/output.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "base/system/new_file.h"
#include "files.h"
#include "io/file.h"

// These replace the system calls, to simulate a file system without links or unnamed files,
// and to send a signal at the moment when the new file is given a name.
static bool without_links, without_unnamed;
static int signal_at_link;

int openat(int fd, const char *file, int oflag, ...) {
    va_list args;
    va_start(args, oflag);
    mode_t mode = va_arg(args, mode_t);
    va_end(args);
    errno = EOPNOTSUPP;
    if (without_unnamed && (oflag & O_TMPFILE) == O_TMPFILE)
        return -1;
    return (int)syscall(SYS_openat, fd, file, oflag, mode);
}

int linkat(int fromfd, const char *from, int tofd, const char *to, int flags) {
    if (signal_at_link)
        raise(signal_at_link);
    signal_at_link = 0;
    errno = EPERM;
    return without_links ? -1 : (int)syscall(SYS_linkat, fromfd, from, tofd, to, flags);
}

static struct output *open_path(const char *path, unsigned threads) {
    return output_open(&diag, path, compression_of_path(path), NULL, threads);
}

// Writes in pieces of many sizes.
static bool write_path(const char *path, span text, unsigned threads) {
    struct output *output = open_path(path, threads);
    if (!output)
        return false;
    uint64_t seed = threads;
    for (size_t at = 0, len; at < text.len; at += len) {
        len = size_min(next_random(&seed) % (seed & 256 ? 200000 : 100), text.len - at);
        output_write(output, (span){text.at + at, len});
    }
    return output_commit(output);
}

// Inflates one gzip member, which must be all there is.
static span gunzipped(span stored, size_t most, int ending) {
    char *text = NEW_ARRAY(&arena, char, most + 1);
    z_stream stream = {.next_in = (const Bytef *)stored.at,
                       .avail_in = (uInt)stored.len,
                       .next_out = (Bytef *)text,
                       .avail_out = (uInt)most + 1};
    inflateInit2(&stream, GZIP);
    assert_int_equal(inflate(&stream, Z_SYNC_FLUSH), ending);
    assert_int_equal(stream.avail_in, 0);
    inflateEnd(&stream);
    return (span){text, stream.total_out};
}

static void assert_entry(const char *path, const char *name, span wanted) {
    int ends[2], status;
    assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
    pid_t child = fork();
    if (child == 0) {
        dup2(ends[1], STDOUT_FILENO);
        execlp("unzip", "unzip", "-p", path, name, (char *)NULL);
        _exit(1);
    }
    close(ends[1]);
    assert_span(drain(ends[0]), wanted);
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);
}

static mode_t mode_of(const char *path) {
    struct stat status;
    assert_int_equal(lstat(path, &status), 0);
    return status.st_mode;
}

TEST(the_ending_chooses_the_compression) {
    assert_int_equal(compression_of_path("a.ifc.GZ"), COMPRESSION_GZIP);
    assert_int_equal(compression_of_path("a.ifcZIP"), COMPRESSION_ZIP);
    assert_int_equal(compression_of_path("a.zip"), COMPRESSION_ZIP);
    assert_int_equal(compression_of_path("a.gz/gz"), COMPRESSION_PLAIN);
}

TEST(a_file_appears_only_when_committed) {
    span text = sample(300000);
    struct output *output = open_path(put_file("a.ifc", SPAN("old")), 1);
    assert_true(output_write(output, text) && output_flush(output));
    assert_int_equal(files_here(), 1);
    output_abandon(output);
    output = open_path("a.ifc", 1);
    output_write(output, text);
    fail(&diag, "a fault elsewhere");
    assert_false(output_write(output, text));
    assert_false(output_commit(output));
    assert_failure("elsewhere");
    assert_span(get_file("a.ifc"), SPAN("old"));
    assert_true(write_path("a.ifc", text, 1));
    assert_span(get_file("a.ifc"), text);
    assert_int_equal(files_here(), 1);
}

TEST(mode_and_owner_are_kept_with_or_without_links) {
    umask(027);
    for (int round = 0; round < 3; round++) {
        without_links = round < 2;
        without_unnamed = round == 0;
        unlink("a.ifc");
        assert_true(write_path("a.ifc", SPAN("old"), 1));
        assert_int_equal(mode_of("a.ifc"), S_IFREG | 0640);
        chmod("a.ifc", 0664);
        uid_t owner = chown("a.ifc", 4321, 4321) == 0 ? 4321 : geteuid();
        assert_true(write_path("a.ifc", sample(200000), 1));
        struct stat status;
        stat("a.ifc", &status);
        assert_int_equal(status.st_mode, S_IFREG | 0664);
        assert_int_equal(status.st_uid, owner);
        assert_span(get_file("a.ifc"), sample(200000));
        assert_int_equal(files_here(), 1);
    }
}

TEST(with_no_unnamed_files_the_bytes_are_written_once) {
    without_links = without_unnamed = true;
    span text = sample(300000);
    struct output *output = open_path(put_file("a.ifc", SPAN("old")), 1);
    assert_true(output_write(output, text));
    output_abandon(output);
    assert_int_equal(files_here(), 1);
    assert_span(get_file("a.ifc"), SPAN("old"));

    output = open_path("a.ifc", 1);
    assert_true(output_write(output, text));
    struct file_status written;
    assert_true(path_status(arena_format(&arena, TEMPORARY_PREFIX "%d-0", getpid()).at, &written));
    assert_true(output_commit(output));
    assert_true(path_is_file("a.ifc", &written));
    assert_span(get_file("a.ifc"), text);
    assert_int_equal(files_here(), 1);
    without_links = without_unnamed = false;
}

TEST(symbolic_links_are_followed) {
    assert_true(make_folder(&diag, "job/old/") && make_folder(&diag, "job"));
    assert_int_equal(symlink("job/latest", "link") | symlink("old/a.ifc", "job/latest"), 0);
    assert_true(write_path("link", SPAN("dangling"), 1));
    assert_true(write_path("link", SPAN("again"), 1));
    assert_span(get_file("job/old/a.ifc"), SPAN("again"));
    assert_true(S_ISLNK(mode_of("link")) && S_ISLNK(mode_of("job/latest")));
}

TEST(a_path_that_cannot_be_written_is_refused_at_once) {
    chmod(put_file("locked", SPAN("old")), 0444);
    assert_int_equal(symlink("loop", "loop"), 0);
    const char *const cases[][2] = {{"locked", "read-only"},
                                    {".", "folder"},
                                    {"", "No such"},
                                    {"absent/a", "No such"},
                                    {"loop", "symbolic links"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(open_path(cases[i][0], 1));
        assert_failure(cases[i][1]);
    }
    assert_false(make_folder(&diag, "locked/below"));
    assert_failure("Not a directory");
}

// Opens a FIFO's reading end, so that a little can be written without waiting.
static int open_fifo(const char *path) {
    assert_int_equal(mkfifo(path, 0600), 0);
    return open(path, O_RDONLY | O_NONBLOCK);
}

TEST(a_fifo_is_written_and_not_replaced) {
    span text = sample(3000);
    int plain = open_fifo("a.ifc"), gzip = open_fifo("a.gz"), zip = open_fifo("a.ifczip");
    assert_true(write_path("a.ifc", text, 2) && write_path("a.gz", text, 2));
    assert_true(write_path("a.ifczip", text, 2));
    assert_span(drain(plain), text);
    assert_span(gunzipped(drain(gzip), text.len, Z_STREAM_END), text);
    assert_entry(put_file("copy", drain(zip)), "a.ifc", text);
    assert_true(S_ISFIFO(mode_of("a.ifc")));
}

TEST(an_abandoned_stream_has_its_bytes_but_no_trailer) {
    int fifo = open_fifo("a.gz");
    struct output *output = open_path("a.gz", 2);
    assert_true(output_write(output, SPAN("so far, ")) && output_flush(output));
    output_write(output, SPAN("so good"));
    fail(&diag, "a fault elsewhere");
    output_abandon(output);
    assert_span(gunzipped(drain(fifo), 100, Z_OK), SPAN("so far, so good"));
}

TEST(standard_output_by_name_keeps_its_place_in_a_file) {
    int saved = dup(STDOUT_FILENO), log = open(put_file("log", SPAN("1")), O_WRONLY | O_APPEND);
    fflush(stdout);
    dup2(log, STDOUT_FILENO);
    bool written = write_path("/dev/stdout", SPAN("2"), 1) && write_path("-", SPAN("3"), 1) &&
                   write_path("/dev/fd/1", SPAN("4"), 1);
    dup2(saved, STDOUT_FILENO);
    close(saved);
    close(log);
    assert_true(written);
    assert_span(get_file("log"), SPAN("1234"));
}

static void *count_until_end(void *arg) {
    size_t *count = arg;
    int fd = (int)*count;
    char block[999];
    *count = 0;
    for (ssize_t got; (got = read(fd, block, sizeof block)) > 0;)
        *count += (size_t)got;
    return NULL;
}

TEST(a_pipe_that_does_not_block_gets_everything_and_a_closed_one_fails) {
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    fcntl(ends[1], F_SETFL, O_NONBLOCK);
    pthread_t reader;
    size_t count = (size_t)ends[0];
    pthread_create(&reader, NULL, count_until_end, &count);
    assert_true(write_path(arena_format(&arena, "/dev/fd/%d", ends[1]).at, sample(5 << 20), 1));
    close(ends[1]);
    pthread_join(reader, NULL);
    close(ends[0]);
    assert_int_equal(count, 5 << 20);

    int fifo = open_fifo("a.ifc");
    struct output *output = open_path("a.ifc", 1);
    close(fifo);
    output_write(output, SPAN("unread"));
    assert_false(output_commit(output));
    assert_int_equal(diag.system_error, EPIPE);
}

TEST(a_full_disk_leaves_the_old_file) {
    const char *const paths[] = {"a.ifc", "a.gz", "a.ifczip"};
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        put_file(paths[i], SPAN("old"));
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){10000, before.rlim_max});
        bool written = write_path(paths[i], sample(500000), 2);
        setrlimit(RLIMIT_FSIZE, &before);
        assert_false(written);
        assert_int_equal(diag.system_error, EFBIG);
        assert_failure(paths[i]);
        assert_span(get_file(paths[i]), SPAN("old"));
        assert_int_equal(files_here(), i + 1);
    }
}

TEST(a_signal_leaves_a_whole_file_and_no_temporary_one) {
    static const struct {
        int signal;
        bool without_links, ignored;
        const char *left;
    } cases[] = {{SIGKILL, false, false, "old"},
                 {SIGTERM, false, false, "new"},
                 {SIGTERM, true, false, "old"},
                 {SIGINT, true, false, "old"},
                 {SIGINT, true, true, "new"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        put_file("a.ifc", SPAN("old"));
        pid_t child = fork();
        if (child == 0) {
            signal(cases[i].signal, cases[i].ignored ? SIG_IGN : SIG_DFL);
            signal_at_link = cases[i].signal;
            without_links = cases[i].without_links;
            _exit(!write_path("a.ifc", SPAN("new"), 1));
        }
        int status;
        waitpid(child, &status, 0);
        assert_int_equal(WIFSIGNALED(status) ? WTERMSIG(status) : status,
                         cases[i].ignored ? 0 : cases[i].signal);
        assert_span(get_file("a.ifc"), span_of(cases[i].left));
        assert_int_equal(files_here(), 1);
    }
}

TEST(gzip_is_one_member_whatever_the_threads) {
    struct buf noise = {&arena};
    for (uint64_t seed = 1; noise.count < 300000;)
        buf_char(&noise, (char)next_random(&seed));
    span texts[] = {NO_SPAN, sample(1), sample(2 << 20), sample(4500000), buf_span(&noise)};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_true(write_path("a.gz", texts[i], 1));
        span first = get_file("a.gz");
        assert_memory_equal(first.at, "\x1f\x8b\x08\0\0\0\0\0", 8); // no name, no time
        assert_span(gunzipped(first, texts[i].len, Z_STREAM_END), texts[i]);
        for (unsigned threads = 2; threads <= 64; threads *= 32) {
            assert_true(write_path("a.gz", texts[i], threads));
            assert_span(get_file("a.gz"), first);
        }
    }
}

TEST(a_zip_entry_is_named_after_the_archive) {
    span text = sample(400000);
    assert_true(write_path("./plant.ifczip", text, 1) && write_path("plant.ifc.zip", text, 3));
    assert_entry("plant.ifczip", "plant.ifc", text);
    assert_span(get_file("plant.ifc.zip"), get_file("plant.ifczip"));
}

static bool rewrite(const char *from, const char *to, span text) {
    struct input *input = input_open(&diag, from, (struct input_options){1});
    struct output *output = output_open(&diag, to, COMPRESSION_ZIP, input, 1);
    bool done = output && output_write(output, text) && output_commit(output);
    input_close(input);
    return done;
}

TEST(an_archive_rewritten_in_place_keeps_its_other_files) {
    span notes = sample(5000), old = SPAN("old");
    put_file("a.zip", ZIPPED({"job/"}, {"job/notes.txt", notes, 8, .flags = 8},
                             {"job/model.ifc", old}, {"photo.jpg", notes, .zip64 = true}));
    assert_true(rewrite("a.zip", "a.zip", SPAN("new")));
    assert_entry("a.zip", "job/", NO_SPAN);
    assert_entry("a.zip", "job/notes.txt", notes);
    assert_entry("a.zip", "job/model.ifc", SPAN("new"));
    assert_entry("a.zip", "photo.jpg", notes);
    assert_true(rewrite("a.zip", put_file("b.zip", old), SPAN("other")));
    assert_entry("b.zip", "b.ifc", SPAN("other"));
    span damaged = ZIPPED({"a.ifc", old}, {"prices.txt", notes});
    memset(memmem(damaged.at + 1, damaged.len - 1, "PK\3\4", 4), 0, 4);
    put_file("a.zip", damaged);
    assert_false(rewrite("a.zip", "a.zip", SPAN("new")));
    assert_failure("would be lost");
}

int main(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(the_ending_chooses_the_compression),
        WITH_FIXTURE(a_file_appears_only_when_committed),
        WITH_FIXTURE(mode_and_owner_are_kept_with_or_without_links),
        WITH_FIXTURE(with_no_unnamed_files_the_bytes_are_written_once),
        WITH_FIXTURE(symbolic_links_are_followed),
        WITH_FIXTURE(a_path_that_cannot_be_written_is_refused_at_once),
        WITH_FIXTURE(a_fifo_is_written_and_not_replaced),
        WITH_FIXTURE(an_abandoned_stream_has_its_bytes_but_no_trailer),
        WITH_FIXTURE(standard_output_by_name_keeps_its_place_in_a_file),
        WITH_FIXTURE(a_pipe_that_does_not_block_gets_everything_and_a_closed_one_fails),
        WITH_FIXTURE(a_full_disk_leaves_the_old_file),
        WITH_FIXTURE(a_signal_leaves_a_whole_file_and_no_temporary_one),
        WITH_FIXTURE(gzip_is_one_member_whatever_the_threads),
        WITH_FIXTURE(a_zip_entry_is_named_after_the_archive),
        WITH_FIXTURE(an_archive_rewritten_in_place_keeps_its_other_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
