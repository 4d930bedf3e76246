#include "stage/check/bcf/camera.h"

#include "base/number.h"
#include "geometry/box.h"
#include "geometry/store.h"

enum {
    MAX_MEASURED = 200, // of more elements, an even sample is enough to aim a camera
    FIELD_OF_VIEW = 60, // in degrees
    LEAST_RADIUS = 1,   // in metres, so that a small element is seen in its surroundings
};

// In metres, as BCF has all lengths.
static struct box box_around(const struct model *model, struct u32_slice elements) {
    struct arena scratch = {model->diag};
    struct placements placements = {model, &scratch};
    struct box all = EMPTY_BOX;
    size_t step = (elements.count + MAX_MEASURED - 1) / MAX_MEASURED;
    double to_metres = 1 / shape_input_start(model, &scratch).units.metre;
    for (size_t i = 0; i < elements.count; i += step) {
        struct box box;
        if (model_is_a(model, elements.at[i], IfcProduct) &&
            !product_box(&placements, elements.at[i], &box).kind) {
            box_add(&all, scaled(box.min, to_metres));
            box_add(&all, scaled(box.max, to_metres));
        }
    }
    arena_free(&scratch);
    return all;
}

static void write_vector(struct buf *buf, const char *name, vec3 vector) {
    buf_format(buf, "    <%s>", name);
    for (size_t i = 0; i < 3; i++) {
        buf_format(buf, "<%c>", "XYZ"[i]);
        buf_decimal(buf, vector.at[i], 10);
        buf_format(buf, "</%c>", "XYZ"[i]);
    }
    buf_format(buf, "</%s>\n", name);
}

void camera_write(struct buf *buf, const struct model *model, struct u32_slice elements) {
    struct box box = box_around(model, elements);
    if (box_is_empty(&box))
        return;
    vec3 diagonal = minus(box.max, box.min), direction = normalised(VEC3(-1, 1, -1));
    double radius = fmax(norm(diagonal) / 2, LEAST_RADIUS);
    // From this far, the sphere around the box just fills the view.
    double range = radius / sin(FIELD_OF_VIEW * M_PI / 360);
    vec3 eye = moved(between(box.min, box.max, 0.5), direction, -range);
    if (!isfinite(norm(eye)))
        return;
    buf_text(buf, "  <PerspectiveCamera>\n");
    write_vector(buf, "CameraViewPoint", eye);
    write_vector(buf, "CameraDirection", direction);
    write_vector(buf, "CameraUpVector", normalised(VEC3(-1, 1, 2)));
    buf_format(buf, "    <FieldOfView>%d</FieldOfView>\n  </PerspectiveCamera>\n", FIELD_OF_VIEW);
}
