/* The tuned numbers of solids; doc/solids.md has the method. */
#ifndef SDPLS_GEOMETRY_SOLID_CONSTANTS_H
#define SDPLS_GEOMETRY_SOLID_CONSTANTS_H

enum {
    /* A ghost lies at most this many cells from the fluid along a line. A stencil of two cells per
     * axis reaches so far into a wall that faces a diagonal of a cube. */
    MOST_GAP = 6,
    /* The cells of a cubic, and one more to limit it. */
    LINE_CELLS = 5,
    SOLID_HALO = MOST_GAP + LINE_CELLS - 1
};

/* A parabola leaves errors of 5 % in the curvature at a passive wall, at a radius of 25 cells. */
enum { PHI_DEGREE = 3, VELOCITY_DEGREE = 2 };

/* A line counts if its way to the wall is less than this many times the shortest. The second admits
 * lines up to 37 degrees from the normal; those at 45 degrees make a flow along the wall unstable.
 */
#define LONGEST_AXIS_WAY 2.0
#define LONGEST_NORMAL_WAY 1.25

/* In cells: a contact angle tilts the ghosts up to this far from a contact point, and fully up to
 * half as far. */
#define TILT_REACH 8.0

/* The most that it changes the slope into the wall, over |grad phi|. Angles near 0 and pi ask for
 * an infinite one. */
#define MOST_TILT 2.0

/* In cells: redistancing follows the interface this deep into the solid. */
#define REDISTANCED_DEPTH 3.0

/* Newton's method takes three steps from the linear estimate of a contact point to rounding. If
 * they lead further than this many cells, the interface grazes the wall, and the estimate stays. */
enum { CONTACT_STEPS = 3 };
#define LONGEST_CONTACT_WAY 1.0

#endif
