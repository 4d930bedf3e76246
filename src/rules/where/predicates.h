// The predicates that the rows of the tables name. Each comment says when the rule holds, in terms
// of the row's parameters. One with no comment is for a single rule, whose row says what it asks.
#ifndef RULES_WHERE_PREDICATES_H
#define RULES_WHERE_PREDICATES_H

#include "rules/where/evaluation.h"

// on_attributes.c: the record's own values.
where_predicate has_label;           // a family: USERDEFINED comes with a label
where_predicate always_holds;        // for a rule that is worded so that no record can break it
where_predicate attr_is_set;         // attrs[0] is set
where_predicate some_are_set;        // at least `min` of `attrs` are set
where_predicate first_needs_second;  // if attrs[0] is set, so is attrs[1]
where_predicate both_or_neither_set; // attrs[0] and attrs[1]
where_predicate just_one_of_two;     // attrs[0] or attrs[1], which may be an inverse, but not both
where_predicate attrs_same_type;     // attrs[0] and attrs[1] have one type, such as IFCREAL
where_predicate lists_same_length;   // attrs[0] has `min` more members than attrs[1]
where_predicate list_has_one_type;   // all members of attrs[0] have one type
where_predicate attrs_avoid_items;   // none of `attrs` is any of `items`
where_predicate text_is_listed;      // attrs[0] is one of `words`: here, or on each listed target
where_predicate values_are_listed, projected_load_is_global;

// on_numbers.c.
// attrs[0], or each of its first `min` members, is not negative. With no `min`, all members count.
where_predicate not_negative;
// attrs[0], or each of its members, is from `min` to `max`. A `max` of 0 is no bound.
where_predicate number_in_range;
where_predicate above_zero;     // the first of `attrs` that is set is above 0
where_predicate below_limits;   // attrs[0], plus attrs[1] if there is one, is below all `limits`
where_predicate within_limits;  // the same, but it may equal them
where_predicate numbers_differ; // attrs[0] and attrs[1]
// attrs[2] is true just if attrs[1] is above attrs[0], unless the path leads to a listed class.
where_predicate sense_fits_parameters;

// on_related.c: the targets of `path`.
where_predicate has_right_type;     // a family: an occurrence's type is of the matching class
where_predicate all_of_classes;     // there are at least `min`, and all are of listed classes
where_predicate none_of_classes;    // none is of a listed class
where_predicate count_in_range;     // `min` to `max` are of listed classes; `max` may be UNBOUNDED
where_predicate all_of_one_class;   // all are of the class of the first
where_predicate nested_same_class;  // all are of the class of the record that attrs[0] names
where_predicate not_self_referring; // none is the record that attrs[0] names, or else this one
where_predicate attr_is_item;       // attrs[0] is one of `items`: on the first target, or else here
where_predicate some_has_item;      // attrs[0] is items[0] on at least one
where_predicate items_agree;        // attrs[0] is the same item on all
where_predicate item_is_shared;     // attrs[0] is the same item on all as it is here
where_predicate attrs_are_unset;    // none has any of `attrs` set
// Of the three inverse attributes in `attrs`, one has exactly one member. As the schema joins them
// by XOR, all three may too.
where_predicate has_one_owner;

// on_objects.c: objects, types and relationships.
where_predicate names_differ; // the targets of listed classes have different names
where_predicate objects_fit_assignment, set_names_differ, has_spatial_parent, parts_or_shape;
where_predicate boundary_fits_element, boundary_fits_element_2x3;
where_predicate one_item_each, starts_with_listed_item;

// dimension.c.
where_predicate is_2d, is_3d;   // each target of `path` is; or with no path, this record
where_predicate same_dimension; // of all that attrs[0] and attrs[1] refer to
where_predicate north_is_2d, parent_placement_fits, polynomial_fits_position;

// on_directions.c.
where_predicate axes_not_parallel; // the directions attrs[0] and attrs[1]
where_predicate leaves_xy_plane;   // the direction attrs[0]
where_predicate direction_has_length, axis_starts_in_xy_plane, axis_runs_in_xy_plane;
where_predicate same_world_as_first_context;

// on_curves.c.
where_predicate trims_differ_in_kind; // attrs[0] is not two points, or two parameters
where_predicate only_last_segment_is_open, last_segment_is_joined, segments_are_consecutive;
where_predicate directrix_is_bounded, directrix_is_polyline;

// on_splines.c.
// attrs[0] is the degree, attrs[1] the multiplicities and attrs[2] the knots. The control points
// are the rows of ControlPointsList, or if `min` is 1, its columns.
where_predicate knots_fit_spline;
where_predicate weights_fit_points, weights_are_positive;

// on_surfaces.c.
where_predicate segments_share_surface, surfaces_are_equal, surfaces_differ;

// on_solids.c: solids, and their faces and edges.
where_predicate operand_is_closed; // attrs[0], if it is a mesh
where_predicate edges_of_classes;  // each edge of a face is listed; or attrs[0] of it, if given
where_predicate loop_is_closed, edges_are_joined, end_profile_fits;

// on_shapes.c.
where_predicate items_fit_shape_type, items_fit_topology_type;

// on_styles.c.
where_predicate curve_width_is_length, font_size_is_length, fill_styles_agree;
where_predicate binaries_are_whole_bytes; // attrs[0]; or its members, which are of one length
where_predicate pixels_fill_texture, one_terminator_each_end;

// on_resources.c.
where_predicate dimensions_fit_unit, unit_is_derived, unit_types_differ, offsets_are_alike;
where_predicate day_is_in_month, rows_same_length, one_heading_at_most;

#endif
