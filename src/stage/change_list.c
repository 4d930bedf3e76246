#include "stage/change_list.h"

#include "base/number.h"
#include "base/utf8.h"
#include "format/csv_write.h"

bool changes_open(struct changes *changes, struct call *call, bool dry_run, const char *log_path) {
    *changes = (struct changes){call, dry_run, .row = {&call->arena}};
    call->writes_model = !dry_run;
    return !log_path || (call->side_out = call_open_report(call, log_path));
}

static void write_row(struct changes *changes, span row) {
    if (changes->dry_run && changes->call->out)
        output_write(changes->call->out, row);
    if (changes->call->side_out)
        output_write(changes->call->side_out, row);
}

static void start(struct changes *changes) {
    if (!changes->started)
        write_row(changes, SPAN("GlobalId,id,class,path,old,new,source\n"));
    changes->started = true;
}

void changes_add(struct changes *changes, const struct model *model, struct arena *scratch,
                 const struct change *change) {
    if (!changes_wanted(changes))
        return;
    start(changes);
    struct buf id = {scratch}, *row = &changes->row;
    buf_unsigned(&id, model_id(model, change->r));
    const span cells[] = {
        model_text(model, scratch, change->r, A_GlobalId),
        buf_span(&id),
        model_class_name(model, change->r),
        change->path,
        change->old,
        change->fresh,
        change->source,
    };
    row->count = 0;
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        double number;
        struct buf shown = {scratch};
        bool on_screen = changes->dry_run && changes->call->settings->terminal;
        if (on_screen)
            buf_printable(&shown, cells[i]);
        csv_cell(row, on_screen ? buf_span(&shown) : cells[i], ',',
                 !(change->numeric && parse_decimal(cells[i], &number)));
        buf_char(row, i + 1 < COUNT_OF(cells) ? ',' : '\n');
    }
    write_row(changes, buf_span(row));
}

span change_value(const struct model *model, struct arena *scratch, value v) {
    v = value_unwrap(v);
    if (!value_is_set(v))
        return SPAN("NULL");
    if (value_kind(v) == VALUE_STRING)
        return model_decode(model, scratch, v);
    if (value_is(v, "T") || value_is(v, "F"))
        return value_is(v, "T") ? SPAN("TRUE") : SPAN("FALSE");
    if (value_is(v, "U"))
        return SPAN("UNKNOWN");
    struct buf text = {scratch};
    struct word word = value_word(v);
    double number;
    if (word.len)
        buf_add(&text, WORD_SPAN(word));
    else if (!value_is_integer(v) && value_number(v, &number))
        buf_decimal(&text, number, 17);
    else
        buf_one_line(&text, v);
    return buf_span(&text);
}

void changes_close(struct changes *changes) {
    if (!changes->call)
        return;
    start(changes);
    if (changes->call->side_out)
        output_commit(changes->call->side_out);
    changes->call->side_out = NULL;
}
