// A camera for a viewpoint, which looks down at the selected elements from the south-east.
#ifndef STAGE_CHECK_BCF_CAMERA_H
#define STAGE_CHECK_BCF_CAMERA_H

#include "base/buf.h"
#include "model/model.h"

// Appends a PerspectiveCamera; or nothing, if none of the elements has a shape that can be
// measured.
void camera_write(struct buf *buf, const struct model *model, struct u32_slice elements);

#endif
