// What the steps of joints_find share. In their order, they are joint_ports.c, which pairs open
// ports; joint_ends.c, which pairs the ends of shapes; and joint_review.c, which holds those pairs
// against the ports and links that the model has.
#ifndef NETWORK_JOINT_SEARCH_H
#define NETWORK_JOINT_SEARCH_H

#include "base/threads.h"
#include "geometry/placement.h"
#include "geometry/section.h"
#include "ifc/spatial_tree.h"
#include "network/joints.h"

struct doubt {
    vec3 at;
    rec element;
    enum doubt_cause cause;
};

struct joint_worker {
    struct arena arena, scratch;
    struct placements placements;
    struct ancestry ancestry;
    char padding[64]; // keeps the next worker off this one's cache line
};

struct joint_search {
    const struct model *model;
    struct arena *arena; // for what does not outlive the search
    const struct bits *scope;
    double tolerance, mm; // in the project's unit
    struct joint_worker workers[MAX_THREADS];

    struct arena *result_arena;
    struct joints result;
    struct bits paired_ports; // those that joints of JOINT_PORTS have taken
    VEC(struct doubt) doubts;
};

static inline bool in_scope(const struct joint_search *search, rec element) {
    return !search->scope || bits_has(*search->scope, element);
}

// joint_rules.c: what may be linked to what.

// A set of services, with a bit for each enum flow_service.
typedef uint8_t service_set;
enum {
    PIPES = 1 << SERVICE_PIPE,
    DUCTS = 1 << SERVICE_DUCT,
    WIRING = 1 << SERVICE_CABLE | 1 << SERVICE_CARRIER,
    ANY_SERVICE = PIPES | DUCTS | WIRING,
};

// The services that an element can have, going by its class.
service_set services_of(const struct model *model, rec element);
// The same, narrowed by the PredefinedType of one of its ports.
service_set services_of_port(const struct model *model, rec element, rec port);
// NO_SERVICE unless the set has exactly one.
enum flow_service only_service(service_set services);

// Whether an element lies in one run, as a pipe or a valve does. Others, such as a boiler, may
// belong to several systems and have ports anywhere.
bool is_in_line(const struct model *model, rec element);
// Whether both are in line and in systems, but share none.
bool systems_differ(struct joint_worker *worker, rec a, rec b);
// What two ports say against a link between them. Either may be NO_REC.
enum doubt_cause doubt_of_ports(const struct model *model, const rec elements[2],
                                const rec ports[2]);

// joint_ports.c
void pair_ports(struct joint_search *search);

// joint_ends.c

// A product_face of geometry/product_ends.h, in less room.
struct joint_face {
    vec3 centre;
    float normal[3], long_side[3]; // of length 1
    float wide, narrow;            // half its width and its height
    float depth;
    rec element;
    uint32_t end; // the index of the first face of its end
    service_set services;
    uint8_t kind; // an enum section_kind
    bool plain : 1, inner : 1;
    bool of_segment : 1, of_fitting : 1, of_terminal : 1;
};
typedef VEC(struct joint_face) joint_face_vec; // those of one element are together

static inline vec3 vec3_of(const float at[3]) {
    return VEC3(at[0], at[1], at[2]);
}

static inline bool is_segment_end(const struct joint_face *face) {
    return face->of_segment && !face->plain;
}

// Two faces of different elements that have no better match than each other.
struct face_pair {
    uint32_t faces[2];
    enum joint_kind kind;
    enum doubt_cause doubt;
};
typedef VEC(struct face_pair) face_pair_vec;

// How far another end may lie within this one, or this one within another.
double deepest_socket(const struct joint_search *search, const struct joint_face *face);
face_pair_vec pair_ends(struct joint_search *search, joint_face_vec faces);

// joint_bodies.c: adds the pairs of JOINT_SURFACE for the ends that met nothing, and marks those of
// DOUBT_INSIDE.
void meet_bodies(struct joint_search *search, joint_face_vec faces, struct bits unmatched,
                 face_pair_vec *pairs);

// joint_faces.c: the end faces of all flow elements in the scope.
joint_face_vec read_joint_faces(struct joint_search *search);

// joint_review.c: makes a joint or a doubt of each pair that the model does not state.
void review_pairs(struct joint_search *search, joint_face_vec faces, face_pair_vec pairs);

#endif
