#include "stage/change_list.h"

#include "base/number.h"
#include "format/cell_text.h"
#include "format/csv_write.h"
#include "model/decoded_value.h"
#include "stage/report_format.h"

bool change_list_open(struct change_list *changes, struct invocation *invocation, bool dry_run,
                      const char *log_path) {
    *changes = (struct change_list){invocation, dry_run, .row = {&invocation->arena}};
    invocation->writes_model = !dry_run;
    warn_if_not_csv(invocation, dry_run ? invocation->settings->output : NULL);
    warn_if_not_csv(invocation, log_path);
    return !log_path || (invocation->side_out = invocation_open_report(invocation, log_path));
}

static void write_row(struct change_list *changes, span row) {
    if (changes->dry_run && changes->invocation->out)
        output_write(changes->invocation->out, row);
    if (changes->invocation->side_out)
        output_write(changes->invocation->side_out, row);
}

static void write_header(struct change_list *changes) {
    if (!changes->started) {
        write_row(changes, SPAN("GlobalId,id,class,path,old,new,source"));
        write_row(changes,
                  changes->invocation->settings->many_files ? SPAN(",file\n") : SPAN("\n"));
    }
    changes->started = true;
}

void change_list_add(struct change_list *changes, const struct model *model, struct arena *scratch,
                     const struct change *change) {
    if (!change_list_wanted(changes))
        return;
    write_header(changes);
    struct buf id = {scratch}, *row = &changes->row;
    buf_unsigned(&id, model_id(model, change->r));
    const span cells[] = {
        model_text(model, scratch, change->r, A_GlobalId),
        buf_span(&id),
        model_class_name(model, change->r),
        change->path,
        change->old_value,
        cell_is_error(change->new_value)
            ? arena_format(scratch, "'%.*s", SPAN_ARG(change->new_value))
            : change->new_value,
        change->source,
    };
    row->count = 0;
    bool on_screen = changes->dry_run && changes->invocation->settings->terminal;
    struct csv_writer csv = {row, {',', .printable = on_screen}};
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        double number;
        if (change->numeric && parse_decimal(cells[i], &number))
            buf_add(csv_raw(&csv), cells[i]);
        else
            csv_text(&csv, cells[i]);
    }
    if (changes->invocation->settings->many_files)
        csv_text(&csv, span_of(model->diag->file));
    csv_end_row(&csv);
    write_row(changes, buf_span(row));
}

span change_value(const struct model *model, struct arena *scratch, value v) {
    struct decoded_value decoded = value_decode(model, scratch, v);
    return decoded_text(scratch, &decoded);
}

void change_list_close(struct change_list *changes) {
    if (!changes->invocation)
        return;
    write_header(changes);
    if (changes->invocation->side_out)
        output_commit(changes->invocation->side_out);
    changes->invocation->side_out = NULL;
}
