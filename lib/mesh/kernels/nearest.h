/* The distances of a packet of nearby points from the facets in a tree of boxes. */
#ifndef SDPLS_MESH_KERNELS_NEAREST_H
#define SDPLS_MESH_KERNELS_NEAREST_H

#include "simd/isa.h"

#include <stdint.h>

enum { PACKET_POINTS = 32, TREE_DEPTH = 80 };

/* The axes are orthonormal. */
struct local_frame {
    double origin[3], axes[3][3];
};

struct tree_node {
    struct local_frame frame; /* at the box's centre */
    double half[3];
    int32_t first; /* of its facets, or of its two children */
    int32_t count; /* of its facets; 0 if it has children */
};

/* A unit direction in a facet's plane, and a length. */
struct flat_side {
    double du, dv, length;
};

/* In its frame (u, v, w), a facet has the corners (0, 0, 0), (base, 0, 0) and an apex at v >= 0. */
struct flat_facet {
    struct local_frame frame;
    double base;
    struct flat_side from_origin, from_end; /* to the apex */
};

struct facet_tree {
    struct tree_node *nodes; /* the root is the first */
    struct flat_facet *facets;
};

struct packet {
    double x[3][PACKET_POINTS], distance[PACKET_POINTS];
};

DECLARE_KERNEL(void, nearest_facets, (const struct facet_tree *tree, struct packet *packet));

#endif
