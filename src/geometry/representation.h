// The layers, styles and profiles of the shape of a product or a type.
#ifndef GEOMETRY_REPRESENTATION_H
#define GEOMETRY_REPRESENTATION_H

#include "model/model.h"

// Caches the maps from a shape or a material to what refers to it. It belongs to one thread:
// `{model}`.
struct shape_maps {
    const struct model *model;
    const struct multimap *layers, *styled_items, *appearances;
};

// These append to a list, and look through mapped items and Boolean results.

// The layers of any representation or item, each once.
void shape_layers(struct shape_maps *shapes, struct arena *arena, rec r, rec_vec *layers);
// The surface styles of its materials and of its body, each once.
void shape_styles(struct shape_maps *shapes, struct arena *arena, rec r, rec_vec *styles);
// The profiles of its material profile set, or else those that its body extrudes.
void shape_profiles(struct shape_maps *shapes, struct arena *arena, rec r, rec_vec *profiles);

#endif
