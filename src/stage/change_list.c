#include "stage/change_list.h"

#include "base/number.h"
#include "base/utf8.h"
#include "format/csv_write.h"

bool change_list_open(struct change_list *changes, struct invocation *invocation, bool dry_run,
                      const char *log_path) {
    *changes = (struct change_list){invocation, dry_run, .row = {&invocation->arena}};
    invocation->writes_model = !dry_run;
    return !log_path || (invocation->side_out = invocation_open_report(invocation, log_path));
}

static void write_row(struct change_list *changes, span row) {
    if (changes->dry_run && changes->invocation->out)
        output_write(changes->invocation->out, row);
    if (changes->invocation->side_out)
        output_write(changes->invocation->side_out, row);
}

static void start(struct change_list *changes) {
    if (!changes->started)
        write_row(changes, SPAN("GlobalId,id,class,path,old,new,source\n"));
    changes->started = true;
}

void change_list_add(struct change_list *changes, const struct model *model, struct arena *scratch,
                     const struct change *change) {
    if (!change_list_wanted(changes))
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
        bool on_screen = changes->dry_run && changes->invocation->settings->terminal;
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

void change_list_close(struct change_list *changes) {
    if (!changes->invocation)
        return;
    start(changes);
    if (changes->invocation->side_out)
        output_commit(changes->invocation->side_out);
    changes->invocation->side_out = NULL;
}
