// libifcsift: select, extract, rewrite and validate IFC models of any size.
//
// Threads. The library has no global state. A job, and all that was opened through it, is for one
// thread at a time; different jobs may run at once. Callbacks run on the thread that made the call.
//
// Failure. A call that fails returns IFCSIFT_ERROR or NULL, and ifcsift_error says why. Nothing is
// printed but the output that was asked for, and no signal is handled: a file that is cut short
// while it is mapped raises SIGBUS, and a closed pipe SIGPIPE, as for any reader and writer. Where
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

#ifdef __cplusplus
}
#endif

#endif
