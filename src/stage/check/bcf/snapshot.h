// Some viewers ignore a viewpoint that has no snapshot. ifcsift draws no models, so a snapshot is a
// plain card in the colour of the topic's severity.
#ifndef STAGE_CHECK_BCF_SNAPSHOT_H
#define STAGE_CHECK_BCF_SNAPSHOT_H

#include "base/buf.h"
#include "rules/group.h"

// Appends a PNG file.
void snapshot_write(struct buf *png, enum severity severity);

#endif
