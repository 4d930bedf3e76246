// What the Python package needs beyond ifcsift.h, and cannot do through ctypes. The package's
// shared library is this file, the program and libifcsift.
//
// The functions of Python are in its stable ABI, and the interpreter that loads the library has
// them. They are declared here so that a build needs no Python headers, and suits every version.
#include <stdlib.h>

#include "format/arrow_abi.h"
#include "ifcsift.h"

void *PyCapsule_New(void *pointer, const char *name, void (*destructor)(void *capsule));
void *PyCapsule_GetPointer(void *capsule, const char *name);
void *PyErr_NoMemory(void);

int main(int argc, char **argv);

// A capsule for __arrow_c_stream__. Call it with the GIL held.
IFCSIFT_API void *ifcsift_python_capsule(ifcsift_table *table);
// The program, for `python -m ifcsift`.
IFCSIFT_API int ifcsift_python_main(int argc, char **argv);

#define CAPSULE_NAME "arrow_array_stream"

static void free_stream(struct ArrowArrayStream *stream) {
    if (stream && stream->release)
        stream->release(stream);
    free(stream);
}

// This may run while an exception is on its way, which a destructor written in Python would lose.
static void free_capsule(void *capsule) {
    free_stream(PyCapsule_GetPointer(capsule, CAPSULE_NAME));
}

void *ifcsift_python_capsule(ifcsift_table *table) {
    struct ArrowArrayStream *stream = malloc(sizeof *stream);
    void *capsule = stream && ifcsift_table_stream(table, stream) == IFCSIFT_OK
                        ? PyCapsule_New(stream, CAPSULE_NAME, free_capsule)
                        : PyErr_NoMemory();
    if (!capsule)
        free_stream(stream);
    return capsule;
}

int ifcsift_python_main(int argc, char **argv) {
    return main(argc, argv);
}
