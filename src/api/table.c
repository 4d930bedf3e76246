// The implementation of the public ifcsift_table, which is a struct arrow_table.
#include "format/arrow_stream.h"
#include "ifcsift.h"

ifcsift_status ifcsift_table_stream(ifcsift_table *table, struct ArrowArrayStream *stream) {
    return arrow_stream_open((struct arrow_table *)table, stream) ? IFCSIFT_OK : IFCSIFT_ERROR;
}

void ifcsift_table_free(ifcsift_table *table) {
    arrow_table_release((struct arrow_table *)table);
}
