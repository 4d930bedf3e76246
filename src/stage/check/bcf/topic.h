// The files of one topic of BCF 2.1.
#ifndef STAGE_CHECK_BCF_TOPIC_H
#define STAGE_CHECK_BCF_TOPIC_H

#include "stage/check/causes.h"

// BCF advises that a viewpoint select no more, so a topic with more elements has several.
enum { MAX_SELECTED = 1000 };

struct topic {
    const struct cause *cause;
    struct digest id;
    size_t index; // among all topics of the archive
    const struct model *model;
    const struct model_facts *facts;
    rec_vec elements;       // that its viewpoints select
    const span *global_ids; // of those
};

static inline size_t topic_viewpoint_count(const struct topic *topic) {
    return (topic->elements.count + MAX_SELECTED - 1) / MAX_SELECTED;
}

// Appends the topic's GUID, which is also the name of its folder.
void topic_write_guid(struct buf *buf, const struct topic *topic);
// Appends the name of a file in that folder. Viewpoints are numbered from 0.
void topic_write_viewpoint_name(struct buf *buf, size_t viewpoint);
void topic_write_snapshot_name(struct buf *buf, size_t viewpoint);

// These append the content of those files.
void topic_write_markup(struct buf *buf, struct arena *scratch, const struct topic *topic);
void topic_write_viewpoint(struct buf *buf, const struct topic *topic, size_t viewpoint);

#endif
