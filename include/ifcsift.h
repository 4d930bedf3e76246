// libifcsift: select, extract, rewrite and validate IFC models of any size.
//
// Threads. Jobs share no state. A job, and all that was opened through it, is for one
// thread at a time; different jobs may run at once. Callbacks run on the thread that made the call,
// except that of ifcsift_on_output.
//
// Failure. A call that fails returns IFCSIFT_ERROR or NULL, and ifcsift_error says why. Nothing is
// printed but the output that was asked for. Without ifcsift_guard_files no signal is handled: a
// file that is cut short while it is mapped raises SIGBUS, and a closed pipe SIGPIPE. Where
// a file system has no unnamed files, as on NFS and SMB, an output is written as `.ifcsift-*` and
// then renamed, so a process that ends in the middle of a call leaves that file behind.
//
// Words. Stages and options are given as the words of a command line, in an array that ends in
// NULL. They mean what the manual of the ifcsift program says. All text is UTF-8.
#ifndef IFCSIFT_H
#define IFCSIFT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define IFCSIFT_API __attribute__((visibility("default")))
#else
#define IFCSIFT_API
#endif

#define IFCSIFT_VERSION "0.2.0"

// The version of the library that is running, which may be later than IFCSIFT_VERSION.
IFCSIFT_API const char *ifcsift_version(void);

// The program's exit statuses.
typedef enum ifcsift_status {
    IFCSIFT_OK = 0,   // something matched, or the model is clean
    IFCSIFT_NO = 1,   // nothing matched, gaps remain, or there are findings
    IFCSIFT_ERROR = 2 // see ifcsift_error
} ifcsift_status;

// Jobs

typedef struct ifcsift_job ifcsift_job;

// NULL if memory has run out.
IFCSIFT_API ifcsift_job *ifcsift_new(void);
// Close the job's models first. Takes NULL.
IFCSIFT_API void ifcsift_free(ifcsift_job *job);

// Why the job's latest call failed, as "file:line: cause"; valid until its next call.
IFCSIFT_API const char *ifcsift_error(const ifcsift_job *job);

// Later versions may add kinds.
typedef enum ifcsift_error_kind {
    IFCSIFT_ERROR_USAGE,   // the words, a query or a path are wrong, or ask for what cannot be done
    IFCSIFT_ERROR_INPUT,   // a model, a sheet or an IDS is damaged, or does not allow the job
    IFCSIFT_ERROR_SYSTEM,  // a file could not be opened, read or written
    IFCSIFT_ERROR_MEMORY,  // memory has run out
    IFCSIFT_ERROR_CHANGED, // another program changed a file that was in use
    IFCSIFT_ERROR_CANCELLED // by ifcsift_cancel
} ifcsift_error_kind;

typedef struct ifcsift_error_details {
    ifcsift_error_kind kind;
    int system_error; // the errno behind the failure; or 0
    const char *file; // that is at fault, as the message names it; or NULL
    uint64_t line;    // or 0
} ifcsift_error_details;

// The same failure, for a program to act on; valid until the job's next call.
IFCSIFT_API ifcsift_error_details ifcsift_last_error(const ifcsift_job *job);

// Makes the job's running call fail soon, and every later one until ifcsift_resume. Any thread may
// call this at any time, and so may a signal handler. As after any failure, no file is left half
// written. A call that waits for a pipe goes on waiting.
IFCSIFT_API void ifcsift_cancel(ifcsift_job *job);
IFCSIFT_API void ifcsift_resume(ifcsift_job *job);

// From now on, a file that shrinks or is rewritten while the job has it mapped makes calls fail
// with IFCSIFT_ERROR_CHANGED. It cannot end the process, or give a wrong answer. For that, SIGBUS
// is handled while a call of the job runs. The application's own handler still gets every SIGBUS
// that is not about such a file, and is back in place when no guarded call runs.
IFCSIFT_API void ifcsift_guard_files(ifcsift_job *job);

// Later versions may add kinds.
typedef enum ifcsift_message {
    IFCSIFT_SUMMARY, // what a stage did
    IFCSIFT_WARNING,
    IFCSIFT_FINDING, // of `check --gate`
    IFCSIFT_SKIPPED  // why one of several files failed, and was passed over
} ifcsift_message;

// Messages are dropped unless a function is set. The text has no final newline, may hold any
// character of the model, and is valid during the call.
typedef void ifcsift_message_fn(void *user, ifcsift_message kind, const char *text);
IFCSIFT_API void ifcsift_on_message(ifcsift_job *job, ifcsift_message_fn *function, void *user);

// Called often during long work. `total` is 0 when it is unknown, and `task` NULL when it is over.
typedef void ifcsift_progress_fn(void *user, const char *task, uint64_t done, uint64_t total);
IFCSIFT_API void ifcsift_on_progress(ifcsift_job *job, ifcsift_progress_fn *function, void *user);

// Receives what would go to standard output, in order, and laid out as for a pipe: for example
// findings, from {"check", "--format", "jsonl", NULL}. A piece may end anywhere in a line. It may
// be called on any of the call's threads, which have small stacks, but on one at a time. It returns
// 0, or an errno to make the call fail. NULL restores standard output.
typedef int ifcsift_output_fn(void *user, const char *bytes, size_t size);
IFCSIFT_API void ifcsift_on_output(ifcsift_job *job, ifcsift_output_fn *function, void *user);

// Does what the program does with these arguments:
//
//     const char *words[] = {"fix", "then", "extract", "pipes", "in.ifc", "-o", "out.ifc", NULL};
IFCSIFT_API ifcsift_status ifcsift_run(ifcsift_job *job, const char *const *words);

// Models

typedef struct ifcsift_model ifcsift_model;

// Reads a file, plain or compressed, or standard input for "-". `options` are the global ones, such
// as {"--schema", "IFC4", NULL}, or NULL. The file must not change while it is open. NULL on
// failure.
IFCSIFT_API ifcsift_model *ifcsift_open(ifcsift_job *job, const char *path,
                                        const char *const *options);
// Takes NULL.
IFCSIFT_API void ifcsift_close(ifcsift_model *model);

// Runs stages on the model, which keeps their edits: {"fix", "then", "extract", "pipes", NULL}. A
// dry run is refused. A stage that reports writes to standard output, or where -o says.
// If a stage that edits fails, so does every later call on the model.
IFCSIFT_API ifcsift_status ifcsift_apply(ifcsift_model *model, const char *const *words);

// Writes the model, whole or not at all, to a path, or to standard output for "-". It is compressed
// by the path's ending. The path may be the one that it was read from, any number of times: an
// ifcZIP then keeps its other files, and the call fails if another program has replaced the file.
IFCSIFT_API ifcsift_status ifcsift_write(ifcsift_model *model, const char *path);

// Records

// A record of one model. It is not the record's id, which is the path "id".
typedef uint64_t ifcsift_record;

// Finds the records that a query matches, in file order. The array belongs to the model, and is
// valid until the next ifcsift_select or ifcsift_apply on it. IFCSIFT_NO if there are none.
IFCSIFT_API ifcsift_status ifcsift_select(ifcsift_model *model, const char *query,
                                          const ifcsift_record **records, size_t *count);

// What a path, such as "type.Name", gives for a record, as a cell of `table`: "" for no value, and
// several joined by ", ". Valid until the next call on the model. NULL on failure.
IFCSIFT_API const char *ifcsift_read(ifcsift_model *model, ifcsift_record record, const char *path);

// Tables

// Typed columns, in memory. A table does not change, needs neither its model nor its job, and may
// be used by several threads at once.
typedef struct ifcsift_table ifcsift_table;

// Runs the stage `table`, given the words that follow its name: {"pipes", "-c", "Tag", NULL}.
// IFCSIFT_NO gives a table with no rows, and IFCSIFT_ERROR gives NULL.
//
// A column is named by its heading, and its numbers' unit is the metadata "unit". Its type is
// boolean, int64, float64 or large_utf8, or null if it has no value; a mixture is text. If any row
// has several values, the column is a large_list of that type. No value is null.
IFCSIFT_API ifcsift_status ifcsift_read_table(ifcsift_model *model, const char *const *words,
                                              ifcsift_table **table);

// Starts a stream of Apache Arrow's C interface, which has the whole table as one batch. Nothing is
// copied, and what the stream gives stays valid until it is released, even if the table is freed
// first. Arrow's and nanoarrow's headers define the struct. It fails only if memory has run out.
struct ArrowArrayStream;
IFCSIFT_API ifcsift_status ifcsift_table_stream(ifcsift_table *table,
                                                struct ArrowArrayStream *stream);
// Takes NULL.
IFCSIFT_API void ifcsift_table_free(ifcsift_table *table);

#ifdef __cplusplus
}
#endif

#endif
