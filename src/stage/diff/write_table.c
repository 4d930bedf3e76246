// Writes the differences as a table, in any format that `table` has: a row for each change, and for
// each object that was added or removed.
#include "stage/diff/report.h"

static const char *const change_columns[] = {"change", "guid", "class", "name",
                                             "path",   "old",  "new"};
static const char *const count_columns[] = {"class", "added", "removed", "changed"};

bool diff_table_open(struct diff_report *report) {
    const char *const *names = report->only_counts ? count_columns : change_columns;
    size_t count = report->only_counts ? COUNT_OF(count_columns) : COUNT_OF(change_columns);
    for (size_t i = 0; i < count; i++)
        if (!PUSH(&report->invocation->arena, &report->table.columns,
                  (struct table_column){span_of(names[i])}))
            return false;
    report->table.title = "Differences";
    return table_writer_open(&report->table, false);
}

// Whether bare numbers would mislead, as 20 and 0.025 do for millimetres and metres.
static bool units_differ(const datum_vec values[SIDES]) {
    const struct datum *first = NULL;
    for (size_t side = 0; side < SIDES; side++) {
        EACH (const struct datum, datum, values[side]) {
            if (datum->kind != DATUM_NUMBER)
                continue;
            first = first ? first : datum;
            if (!units_equal(datum->unit, first->unit))
                return true;
        }
    }
    return false;
}

static datum_vec value_cell(struct arena *scratch, const struct object_change *change,
                            size_t side) {
    return units_differ(change->values)
               ? text_data(scratch, change_text(scratch, change->values[side], true))
               : change->values[side];
}

void diff_table_object(const struct diff_report *report, struct buf *out, struct arena *scratch,
                       const struct object_report *object) {
    static const struct object_change none;
    for (size_t i = 0; i < size_max(object->changes.count, 1); i++) {
        const struct object_change *change = object->changes.count ? &object->changes.at[i] : &none;
        const datum_vec cells[COUNT_OF(change_columns)] = {
            text_data(scratch, span_of(outcome_name(object->outcome))),
            text_data(scratch, object->guid),
            text_data(scratch, object->class_name),
            text_data(scratch, object->name),
            text_data(scratch, change->path),
            value_cell(scratch, change, BEFORE),
            value_cell(scratch, change, AFTER),
        };
        report->table.format->format_row(&report->table, out, scratch,
                                         (struct table_row){NULL, cells});
    }
}

void diff_table_counts(const struct diff_report *report, struct buf *out) {
    EACH (const struct counted_name, each, report->counts.classes) {
        datum_vec cells[COUNT_OF(count_columns)] = {text_data(out->arena, each->name)};
        for (enum outcome outcome = 0; outcome < UNCHANGED; outcome++)
            PUSH(out->arena, &cells[1 + outcome],
                 (struct datum){DATUM_NUMBER, NO_REC, NO_SPAN, (double)each->counts[outcome],
                                NO_UNIT});
        report->table.format->format_row(&report->table, out, out->arena,
                                         (struct table_row){NULL, cells});
    }
}
