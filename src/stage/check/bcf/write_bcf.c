// Findings as BCF 2.1, which viewers and issue trackers read: a zip archive with a topic for each
// cause in each file. The same findings always give the same bytes.
#include "ifc/global_id.h"
#include "io/file.h"
#include "io/write/zip_write.h"
#include "model/relations.h"
#include "stage/check/bcf/snapshot.h"
#include "stage/check/bcf/topic.h"

enum { MAX_EXAMPLES = 10 }; // in a topic's description

#define VERSION_FILE                                                                               \
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"                                                 \
    "<Version VersionId=\"2.1\">\n  <DetailedVersion>2.1</DetailedVersion>\n</Version>\n"

struct bcf {
    struct zip_writer zip;
    size_t topic_count;
    struct hash_table topic_ids; // how often each has been used
    // Of the present file.
    struct causes causes;
    VEC(rec_vec) elements;      // for each cause, by its number
    struct hash_table selected; // pairs of a cause's number and an element
};

static bool write_to_output(void *invocation, span bytes) {
    return output_write(((struct invocation *)invocation)->out, bytes);
}

static bool begin(struct check_report *report) {
    struct invocation *invocation = report->invocation;
    struct bcf *bcf = report->writer_state = NEW(&invocation->arena, struct bcf);
    if (bcf)
        bcf->zip = (struct zip_writer){write_to_output, invocation, {&invocation->arena}};
    return bcf != NULL;
}

static void begin_file(struct check_report *report, struct checked_file *file) {
    (void)file;
    struct bcf *bcf = report->writer_state;
    *bcf = (struct bcf){bcf->zip, bcf->topic_count, bcf->topic_ids, {MAX_EXAMPLES}};
}

// False if the cause has the element already.
static bool select_element(struct bcf *bcf, struct arena *arena, size_t cause, rec element) {
    uint64_t key = (uint64_t)cause << 32 | element;
    return hash_get(&bcf->selected, key) == NOT_FOUND && hash_set(&bcf->selected, arena, key, 0) &&
           PUSH(arena, &bcf->elements.at[cause], element);
}

static void add_finding(struct check_report *report, struct checked_file *file,
                        const struct finding *finding) {
    struct bcf *bcf = report->writer_state;
    const struct cause *cause = causes_add(&bcf->causes, report, file, finding);
    if (cause && cause->number == bcf->elements.count)
        PUSH(&file->arena, &bcf->elements, (rec_vec){0});
    rec element = element_of_finding(&file->elements, finding).at;
    if (!cause || failed(file->arena.diag) || element == NO_REC ||
        !select_element(bcf, &file->arena, cause->number, element))
        return;
    // A viewer cannot show a type, so its occurrences are selected with it.
    if (model_is_a(file->model, element, IfcTypeObject)) {
        struct u32_slice occurrences = related(file->model, REL_OCCURRENCES, element);
        EACH (const rec, occurrence, occurrences)
            select_element(bcf, &file->arena, cause->number, *occurrence);
    }
}

static bool add_to_buffer(void *buf, span bytes) {
    buf_add(buf, bytes);
    return !failed(((struct buf *)buf)->arena->diag);
}

static void add_entry(struct bcf *bcf, span name, span bytes) {
    struct arena scratch = {bcf->zip.directory.arena->diag};
    struct buf deflated = {&scratch};
    struct zip_content content = {0};
    struct deflater *deflater = deflater_open(&scratch, 1, add_to_buffer, &deflated);
    if (deflater && deflater_write(deflater, bytes) &&
        deflater_finish(deflater, &content.crc, &content.size)) {
        content.deflated = buf_span(&deflated);
        zip_add(&bcf->zip, name, content);
    }
    deflater_close(deflater);
    arena_free(&scratch);
}

// A topic has the same GUID for the next export of its file, so a tracker updates it.
static struct digest topic_id(struct bcf *bcf, const struct topic *topic) {
    const span parts[] = {span_of(base_name(topic->model->name)), topic->facts->project_id,
                          span_of(topic->cause->listed->rule.name), topic->cause->text};
    struct digest id = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        id = digest_of(parts[i], id.low);
    struct arena *arena = bcf->zip.directory.arena;
    uint32_t earlier = hash_add(&bcf->topic_ids, arena, id.low, 0);
    hash_set(&bcf->topic_ids, arena, id.low, earlier + 1);
    return digest_of((span){(const char *)&id, sizeof id}, earlier);
}

// BCF can select an element only by a GlobalId of the right length and letters.
static void choose_elements(struct topic *topic, struct arena *scratch, rec_vec elements) {
    struct names ids = {0};
    EACH (const rec, element, elements) {
        struct record record = model_record(topic->model, *element);
        span id = record_global_id(topic->model, scratch, &record);
        if (looks_like_global_id(id) && names_add(&ids, scratch, id) == topic->elements.count)
            PUSH(scratch, &topic->elements, *element);
    }
    topic->global_ids = ids.texts.at;
}

static void add_topic(struct bcf *bcf, struct checked_file *file, struct topic *topic) {
    choose_elements(topic, &file->scratch, bcf->elements.at[topic->cause->number]);
    struct buf name = {&file->scratch}, content = {&file->scratch}, png = {&file->scratch};
    topic->id = topic_id(bcf, topic);
    topic_write_guid(&name, topic);
    buf_char(&name, '/');
    size_t folder = name.count;
    buf_text(&name, "markup.bcf");
    topic_write_markup(&content, &file->scratch, topic);
    add_entry(bcf, buf_span(&name), buf_span(&content));
    snapshot_write(&png, topic->cause->listed->rule.severity);
    for (size_t i = 0; i < topic_viewpoint_count(topic) && !failed(file->scratch.diag); i++) {
        name.count = folder;
        content.count = 0;
        topic_write_viewpoint_name(&name, i);
        topic_write_viewpoint(&content, topic, i);
        add_entry(bcf, buf_span(&name), buf_span(&content));
        name.count = folder;
        topic_write_snapshot_name(&name, i);
        add_entry(bcf, buf_span(&name), buf_span(&png));
    }
    arena_reset(&file->scratch);
}

static void end_file(struct check_report *report, struct checked_file *file) {
    struct bcf *bcf = report->writer_state;
    struct model_facts facts = model_facts(file);
    if (!bcf->zip.count)
        add_entry(bcf, SPAN("bcf.version"), SPAN(VERSION_FILE));
    causes_sort(&bcf->causes);
    EACH (const struct cause, cause, bcf->causes.list)
        add_topic(bcf, file,
                  &(struct topic){cause, .index = bcf->topic_count++, .model = file->model,
                                  .facts = &facts});
}

static void end(struct check_report *report) {
    struct bcf *bcf = report->writer_state;
    zip_finish(&bcf->zip);
}

const struct finding_writer finding_writer_bcf = {
    .format = "bcf",
    .detail = DETAIL_FULL,
    .is_document = true,
    .is_binary = true,
    .begin = begin,
    .begin_file = begin_file,
    .finding = add_finding,
    .end_file = end_file,
    .end = end,
};
