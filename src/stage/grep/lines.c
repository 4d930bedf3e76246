#include "stage/grep/lines.h"

#include "base/threads.h"
#include "base/utf8.h"
#include "ifc/global_id.h"
#include "stage/grep/record_json.h"

#define FILE_COLOR "\033[35m"
#define NUMBER_COLOR "\033[32m"
#define HEAD_COLOR "\033[1;36m"
#define NO_COLOR "\033[0m"

static void put_colored(const struct settings *settings, struct buf *out, const char *color,
                        span text) {
    bool colored = settings->color && color;
    buf_text(out, colored ? color : "");
    if (settings->terminal)
        buf_printable(out, text);
    else
        buf_add(out, text);
    buf_text(out, colored ? NO_COLOR : "");
}

void put_file_name(struct line_printer *printer) {
    put_colored(printer->invocation->settings, &printer->line, FILE_COLOR,
                span_of(printer->model->name));
}

void end_line(struct line_printer *printer) {
    buf_char(&printer->line, '\n');
    output_write(printer->invocation->out, buf_span(&printer->line));
    printer->line.count = 0;
}

static void put_as_written(const struct settings *settings, struct buf *out, struct arena *scratch,
                           const struct record *record) {
    if (!settings->color && !settings->terminal) {
        buf_one_line(out, record->text);
        return;
    }
    struct buf head = {scratch}, rest = {scratch};
    const char *cut = record->keyword.len ? span_end(record->keyword) : record->text.at;
    buf_one_line(&head, span_between(record->text.at, cut));
    buf_one_line(&rest, span_between(cut, span_end(record->text)));
    put_colored(settings, out, HEAD_COLOR, buf_span(&head));
    put_colored(settings, out, NULL, buf_span(&rest));
}

// Appends exactly one line. It is empty for a record that is not to be printed.
static void format_record(const struct line_printer *printer, struct buf *out,
                          struct arena *scratch, const struct record *record) {
    if (printer->form == LINE_JSON) {
        struct json json = {out};
        json_open(&json, '{');
        json_record(&json, printer->model, scratch, record);
        json_close(&json, '}');
    } else if (printer->form == LINE_GLOBAL_ID) {
        buf_printable(out, record_global_id(printer->model, scratch, record));
    } else {
        put_as_written(printer->invocation->settings, out, scratch, record);
    }
    buf_char(out, '\n');
    if (scratch->blocks)
        arena_reset(scratch);
}

static bool is_ready_to_write(const struct line_printer *printer) {
    return !printer->names_file && !printer->numbers_lines && printer->form != LINE_GLOBAL_ID;
}

static void complete_json(struct line_printer *printer, span object, uint64_t line) {
    buf_add(&printer->line, (span){object.at, object.len - strlen("}")});
    struct json json = {&printer->line, .needs_comma = true};
    if (printer->names_file)
        json_string(json_key(&json, "file"), span_of(printer->model->name));
    if (printer->numbers_lines)
        json_unsigned(json_key(&json, "line"), line);
    json_close(&json, '}');
}

static void complete_text(struct line_printer *printer, span text, uint64_t line) {
    bool colored = printer->invocation->settings->color;
    if (printer->names_file) {
        put_file_name(printer);
        buf_char(&printer->line, ':');
    }
    if (printer->numbers_lines) {
        buf_text(&printer->line, colored ? NUMBER_COLOR : "");
        buf_unsigned(&printer->line, line);
        buf_text(&printer->line, colored ? NO_COLOR ":" : ":");
    }
    buf_add(&printer->line, text);
}

// Takes the next line from what format_record made, and prints it.
static void print_next(struct line_printer *printer, span *formatted, uint64_t line) {
    span text;
    if (!span_split(formatted, '\n', &text) || !text.len)
        return;
    if (printer->form == LINE_JSON)
        complete_json(printer, text, line);
    else
        complete_text(printer, text, line);
    end_line(printer);
}

void format_scanned(const struct line_printer *printer, const struct scanned_record *records,
                    size_t count, struct buf *text) {
    struct arena scratch = {printer->model->diag};
    struct buf own = *text; // the buffers of other threads may share its cache line
    for (size_t i = 0; i < count; i++) {
        struct record record = record_of_scanned(printer->model, &records[i]);
        format_record(printer, &own, &scratch, &record);
    }
    *text = own;
    arena_free(&scratch);
}

void print_scanned(struct line_printer *printer, const struct scanned_record *records, size_t count,
                   span text, bool is_all) {
    if (is_all && is_ready_to_write(printer)) {
        output_write(printer->invocation->out, text);
        return;
    }
    struct source *source = printer->model->source;
    for (size_t i = 0; i < count; i++)
        print_next(printer, &text,
                   printer->numbers_lines ? source_line(source, records[i].text.at) : 0);
}

// A batch has the records to print among so many consecutive ones. It ends early once it has enough
// text, and the rest is formatted when it is written, so that long records do not fill the memory.
enum { RECORDS_PER_BATCH = 4096, TEXT_PER_BATCH = 2 << 20 };

struct line_batch {
    struct arena arena;
    struct buf text;
    size_t from, to; // the records that `text` covers
};

struct print_job {
    struct line_printer *printer;
    struct bits records;
    struct line_batch batches[MAX_SLOTS];
};

// Cuts the set off at the end of a batch.
static struct bits up_to_end_of(const struct print_job *job, size_t task) {
    return (struct bits){job->records.words,
                         size_min(job->records.size, (task + 1) * RECORDS_PER_BATCH)};
}

static void format_from(const struct line_printer *printer, struct line_batch *batch,
                        struct bits records, size_t from) {
    struct arena scratch = {printer->model->diag};
    struct buf text = batch->text;
    size_t r = batch->from = bits_next(records, from);
    for (text.count = 0; r < records.size && text.count < TEXT_PER_BATCH;
         r = bits_next(records, r + 1)) {
        struct record record = model_record(printer->model, (rec)r);
        format_record(printer, &text, &scratch, &record);
    }
    batch->text = text;
    batch->to = r;
    arena_free(&scratch);
}

static void format_batch(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    struct print_job *job = context;
    format_from(job->printer, &job->batches[slot], up_to_end_of(job, task),
                task * RECORDS_PER_BATCH);
}

static void write_text(struct line_printer *printer, const struct line_batch *batch,
                       struct bits records) {
    span text = buf_span(&batch->text);
    if (is_ready_to_write(printer))
        output_write(printer->invocation->out, text);
    else
        for (size_t r = batch->from; r < batch->to; r = bits_next(records, r + 1))
            print_next(printer, &text,
                       printer->numbers_lines ? model_line(printer->model, (rec)r) : 0);
}

static bool write_batch(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    struct print_job *job = context;
    struct line_batch *batch = &job->batches[slot];
    struct bits records = up_to_end_of(job, task);
    const struct diag *diag = job->printer->model->diag;
    for (; batch->from < records.size && !failed(diag);
         format_from(job->printer, batch, records, batch->to))
        write_text(job->printer, batch, records);
    return !failed(diag);
}

void print_records(struct line_printer *printer, struct bits records) {
    struct print_job job = {printer, records};
    for (struct line_batch *batch = job.batches; batch < job.batches + MAX_SLOTS; batch++)
        *batch = (struct line_batch){{printer->model->diag}, {&batch->arena}};
    pipeline_run(&(struct pipeline){format_batch, write_batch, &job}, printer->model->threads,
                 (records.size + RECORDS_PER_BATCH - 1) / RECORDS_PER_BATCH);
    for (size_t i = 0; i < MAX_SLOTS; i++)
        arena_free(&job.batches[i].arena);
}
