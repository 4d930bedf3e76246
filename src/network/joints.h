// Finds the joints that a model does not state: open ports that coincide, and ends of flow elements
// that meet. Nothing here changes the model.
//
// Ends are matched by their shapes alone, whether they have links or not, and only then are the
// joints dropped that are stated already. So links that are added for one search never settle a
// doubt in the next, and a second search finds nothing.
#ifndef NETWORK_JOINTS_H
#define NETWORK_JOINTS_H

#include "geometry/transform.h"
#include "network/flow_kinds.h"

enum joint_kind {
    JOINT_PORTS,   // two open ports coincide
    JOINT_FACES,   // two ends meet face to face
    JOINT_SOCKET,  // one end lies within the other
    JOINT_CORNER,  // the centre lines of two segments end at one point, at an angle
    JOINT_SURFACE, // a segment ends on a flat face of equipment, away from its centre
    JOINT_KINDS
};

struct joint {
    vec3 at;
    vec3 outwards[2]; // the way that each end faces; zero for JOINT_PORTS
    rec elements[2];
    rec ports[2]; // an open port of each element; or NO_REC where it needs one
    enum joint_kind kind;
    enum flow_service service; // NO_SERVICE if it is not known
};

// Why a joint is left alone.
enum doubt_cause {
    NO_DOUBT,
    DOUBT_RIVALS,
    DOUBT_SERVICES,
    DOUBT_SYSTEMS,
    DOUBT_DIRECTIONS,
    DOUBT_SIZES,
    DOUBT_SIDES,
    DOUBT_INSIDE,
    DOUBT_MISPLACED,
    DOUBT_TOO_MANY,
    DOUBT_CAUSES
};

struct joints {
    VEC(struct joint) found; // in an order that depends on the model alone
    struct doubt_count {
        size_t count;
        rec first; // an element at the first of them
    } doubts[DOUBT_CAUSES];
    struct doubt_count unreadable; // the elements whose shape or placement is at fault
};

// Looks only at the elements in `scope`, unless that is NULL. `tolerance` is the widest gap, in the
// project's unit.
struct joints joints_find(const struct model *model, struct arena *arena, const struct bits *scope,
                          double tolerance);

#endif
