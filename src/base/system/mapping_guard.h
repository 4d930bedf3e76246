// Keeps a process alive when a file that it has mapped is cut short.
//
// On POSIX, reading a page that the file no longer has raises SIGBUS. While the guard is on, that
// page and all after it read as zeros instead, and the job that owns the mapping is interrupted. As
// after any failure, its code only has to stay safe and end. Windows lets nobody shorten a mapped
// file, so there the guard does nothing.
#ifndef BASE_SYSTEM_MAPPING_GUARD_H
#define BASE_SYSTEM_MAPPING_GUARD_H

#include "base/diag.h"

struct guarded_mapping {
    span bytes;
    struct diag *diag;
    atomic_bool lost; // some of the bytes have been replaced by zeros
    struct guarded_mapping *next, *previous;
};

// The struct must stay in place between these two. Remove a mapping before it is unmapped.
void mapping_guard_add(struct guarded_mapping *mapping, span bytes, struct diag *diag);
void mapping_guard_remove(struct guarded_mapping *mapping);

// The guard is on for the whole process while any thread is between these two. Pass the result of
// the first to the second.
bool mapping_guard_enter(void);
void mapping_guard_leave(bool was_blocked);

#endif
