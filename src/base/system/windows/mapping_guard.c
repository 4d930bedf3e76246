// Windows lets nobody shorten a file that is mapped, so there is nothing to guard against.
#include "base/system/mapping_guard.h"

void mapping_guard_add(struct guarded_mapping *mapping, span bytes, struct diag *diag) {
    *mapping = (struct guarded_mapping){bytes, diag};
}

void mapping_guard_remove(struct guarded_mapping *mapping) {
    (void)mapping;
}

bool mapping_guard_enter(void) {
    return false;
}

void mapping_guard_leave(bool was_blocked) {
    (void)was_blocked;
}
