#include "stage/check/bcf/topic.h"

#include <inttypes.h>

#include "format/markup_write.h"
#include "ifc/global_id.h"
#include "io/file.h"
#include "stage/check/bcf/camera.h"

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"

// As a UUID of version 8, which is for hashes of one's own.
static void write_uuid(struct buf *buf, struct digest bits) {
    buf_format(buf, "%08" PRIx64 "-%04" PRIx64 "-8%03" PRIx64 "-%04" PRIx64 "-%012" PRIx64,
               bits.high >> 32, bits.high >> 16 & 0xFFFF, bits.high & 0xFFF,
               (bits.low >> 48 & 0x3FFF) | 0x8000, bits.low & UINT64_C(0xFFFFFFFFFFFF));
}

void topic_write_guid(struct buf *buf, const struct topic *topic) {
    write_uuid(buf, topic->id);
}

static void write_viewpoint_guid(struct buf *buf, const struct topic *topic, size_t viewpoint) {
    write_uuid(buf, digest_of((span){(const char *)&topic->id, sizeof topic->id}, viewpoint));
}

// BCF fixes the names of the first viewpoint and its snapshot.
static void write_numbered(struct buf *buf, const char *name, size_t number, const char *ending) {
    buf_text(buf, name);
    if (number)
        buf_format(buf, "-%zu", number + 1);
    buf_text(buf, ending);
}

void topic_write_viewpoint_name(struct buf *buf, size_t viewpoint) {
    write_numbered(buf, "viewpoint", viewpoint, ".bcfv");
}

void topic_write_snapshot_name(struct buf *buf, size_t viewpoint) {
    write_numbered(buf, "snapshot", viewpoint, ".png");
}

// Whether the text is written as the pattern is, where 9 stands for any digit.
static bool has_shape(span text, const char *pattern) {
    bool same = text.len == strlen(pattern);
    for (size_t i = 0; same && i < text.len; i++)
        same = pattern[i] == '9' ? ascii_digit(text.at[i]) : text.at[i] == pattern[i];
    return same;
}

static int two_digits(span text, size_t at) {
    return (text.at[at] - '0') * 10 + text.at[at + 1] - '0';
}

// The part of a time stamp that XML takes for a date and a time; or empty.
static span valid_time(span stamp) {
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    static const char shape[] = "9999-99-99T99:99:99";
    span time = {stamp.at, size_min(stamp.len, strlen(shape))};
    if (!has_shape(time, shape))
        return NO_SPAN;
    int year = two_digits(time, 0) * 100 + two_digits(time, 2), month = two_digits(time, 5);
    int day = two_digits(time, 8);
    bool leap = month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (!year || month < 1 || month > 12 || day < 1 || day > days[month - 1] + leap ||
        two_digits(time, 11) > 23 || two_digits(time, 14) > 59 || two_digits(time, 17) > 59)
        return NO_SPAN;
    span zone = span_between(span_end(time), span_end(stamp));
    bool is_offset = (has_shape(zone, "+99:99") || has_shape(zone, "-99:99")) &&
                     two_digits(zone, 1) < 14 && two_digits(zone, 4) < 60;
    return is_offset || span_is(zone, "Z") ? stamp : time;
}

static void write_header(struct buf *buf, const struct topic *topic, span time) {
    buf_text(buf, "  <Header>\n    <File");
    if (looks_like_global_id(topic->facts->project_id))
        buf_markup_between(buf, " IfcProject=\"", topic->facts->project_id, "\"");
    buf_markup_between(buf, " isExternal=\"true\">\n      <Filename>",
                       span_of(base_name(topic->model->name)), "</Filename>\n");
    if (time.len)
        buf_markup_between(buf, "      <Date>", time, "</Date>\n");
    buf_text(buf, "    </File>\n  </Header>\n");
}

static void write_example(struct buf *buf, struct arena *scratch, const struct example *example) {
    struct buf line = {scratch};
    example_write(&line, example, false);
    if (line.count)
        buf_markup_between(buf, "\n- ", buf_span(&line), "");
}

static void write_description(struct buf *buf, struct arena *scratch, const struct topic *topic) {
    const struct cause *cause = topic->cause;
    const struct rule *rule = &cause->listed->rule;
    struct buf advice = {scratch};
    cause_write_advice(&advice, cause);
    buf_format(buf, "    <Description>%" PRIu64 " %s%s", cause->count,
               severity_name(rule->severity), plural(cause->count));
    buf_markup_between(buf, " in ", span_of(base_name(topic->model->name)), ": ");
    buf_markup(buf, cause->text);
    buf_markup_between(buf, "\nRule: ", span_of(rule->name), "");
    if (*rule->about && !span_is(cause->text, rule->about) && strcmp(rule->about, rule->name) != 0)
        buf_markup_between(buf, " (", span_of(rule->about), ")");
    if (advice.count)
        buf_markup_between(buf, "\nRemedy: ", buf_span(&advice), "");
    if (topic_viewpoint_count(topic) > 1)
        buf_format(buf, "\nIts %zu elements are selected in %zu viewpoints.", topic->elements.count,
                   topic_viewpoint_count(topic));
    EACH (const struct example, example, cause->examples)
        write_example(buf, scratch, example);
    if (cause->count > cause->examples.count)
        buf_format(buf, "\n- and %" PRIu64 " more", cause->count - cause->examples.count);
    buf_text(buf, "</Description>\n");
}

static void write_topic(struct buf *buf, struct arena *scratch, const struct topic *topic,
                        span time) {
    static const struct {
        const char *type, *priority;
    } kinds[SEVERITY_COUNT] = {
        [SEVERITY_ERROR] = {"Error", "High"},
        [SEVERITY_WARNING] = {"Warning", "Normal"},
        [SEVERITY_NOTE] = {"Info", "Low"},
    };
    const struct listed_rule *listed = topic->cause->listed;
    buf_text(buf, "  <Topic Guid=\"");
    topic_write_guid(buf, topic);
    buf_format(buf, "\" TopicType=\"%s\" TopicStatus=\"Open\">\n",
               kinds[listed->rule.severity].type);
    buf_markup_between(buf, "    <Title>", span_of(listed->rule.name), ": ");
    buf_markup_between(buf, "", topic->cause->text, "</Title>\n");
    buf_format(buf,
               "    <Priority>%s</Priority>\n    <Index>%zu</Index>\n    <Labels>%s</Labels>\n",
               kinds[listed->rule.severity].priority, topic->index, listed->group->kind->name);
    // The time of the export stands for that of the check, so that each run gives the same bytes.
    buf_markup_between(buf, "    <CreationDate>", time.len ? time : SPAN("1980-01-01T00:00:00Z"),
                       "</CreationDate>\n    <CreationAuthor>ifcsift</CreationAuthor>\n");
    write_description(buf, scratch, topic);
    buf_text(buf, "  </Topic>\n");
}

void topic_write_markup(struct buf *buf, struct arena *scratch, const struct topic *topic) {
    span time = valid_time(topic->facts->time_stamp);
    buf_text(buf, XML_DECLARATION "<Markup>\n");
    write_header(buf, topic, time);
    write_topic(buf, scratch, topic, time);
    for (size_t i = 0; i < topic_viewpoint_count(topic); i++) {
        buf_text(buf, "  <Viewpoints Guid=\"");
        write_viewpoint_guid(buf, topic, i);
        buf_text(buf, "\">\n    <Viewpoint>");
        topic_write_viewpoint_name(buf, i);
        buf_text(buf, "</Viewpoint>\n    <Snapshot>");
        topic_write_snapshot_name(buf, i);
        buf_format(buf, "</Snapshot>\n    <Index>%zu</Index>\n  </Viewpoints>\n", i);
    }
    buf_text(buf, "</Markup>\n");
}

void topic_write_viewpoint(struct buf *buf, const struct topic *topic, size_t viewpoint) {
    size_t first = viewpoint * MAX_SELECTED;
    size_t count = size_min(topic->elements.count - first, MAX_SELECTED);
    buf_text(buf, XML_DECLARATION "<VisualizationInfo Guid=\"");
    write_viewpoint_guid(buf, topic, viewpoint);
    buf_text(buf, "\">\n  <Components>\n    <Selection>\n");
    for (size_t i = first; i < first + count; i++)
        buf_markup_between(buf, "      <Component IfcGuid=\"", topic->global_ids[i], "\"/>\n");
    buf_text(buf,
             "    </Selection>\n    <Visibility DefaultVisibility=\"true\"/>\n  </Components>\n");
    camera_write(buf, topic->model, (struct u32_slice){topic->elements.at + first, count});
    buf_text(buf, "</VisualizationInfo>\n");
}
