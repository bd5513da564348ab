/* The tuned numbers of geometry. h is the largest width of a cell. */
#ifndef SDPLS_GEOMETRY_CONSTANTS_H
#define SDPLS_GEOMETRY_CONSTANTS_H

/* The largest |phi| where it is measured, so that sums of a few values stay finite, and where it
 * is differentiated, so that a gradient's square does. */
#define LARGEST_MEASURED 1e300
#define LARGEST_DIFFERENTIATED 1e100

/* A slope below this share of the values that it comes from is rounding, and has no direction. */
#define FLAT_SHARE 1e-12

/* Shares of an octant's largest node. All nodes move this far from zero, which no result can feel
 * and whose fifth power is no denormal. */
#define LEAST_NODE 1e-60

/* Bounds the rates of a cut where phi is nearly flat, so that conservation can sum them exactly. */
#define MOST_CUT_RATE 1e6

/* In h: a cell's weight in the average of curvature ends this far from the interface. */
#define CURVATURE_WIDTH 1.5

/* In h: the default width of the smoothed step, which is the usual one. */
#define SMOOTHING_WIDTH 1.5

/* Moving a curvature to the interface may multiply it by at most 1 / LEAST_SHRINK, and phi's bend
 * may change the distance by this share: both formulas break down near a centre of curvature. */
#define LEAST_SHRINK 0.25
#define MOST_DISTANCE_CHANGE 0.25

/* Ridges of phi, in films and gaps. Lengths are in h, and phi is divided by its slope. On a smooth
 * phi whose second differences are k, five cells per axis correct the Hessian of three by about
 * k^3, and three cells have a third difference of about k^2. The constant terms are errors of
 * curvature that matter little. Beyond the first bound the correction fades out, and beyond the
 * second the cell's weight. */
#define WIDE_ROUGHNESS 1e-3
#define WIDE_PER_BEND 4.0
#define NARROW_ROUGHNESS 2e-3
#define NARROW_PER_BEND 1.0

/* Wrinkles and corners must keep their stencils and weights, or surface tension would not smooth
 * them. A wrinkle is rough in three cells too, so that raises the first bound. Weight is lost only
 * at a ridge whose two slopes oppose each other by this cosine, and that is this far from phi = 0.
 */
#define WIDE_PER_NARROW 0.15
#define RIDGE_FACING_FROM 0.4
#define RIDGE_FACING_TO 0.6
#define RIDGE_DEPTH_FROM 0.5
#define RIDGE_DEPTH_TO 0.8

/* Nearer than this to the tip of a wedge, as at the neck of two drops that merge, the ridge's own
 * curvature carries the pull of the tip, which no cell resolves. */
#define RIDGE_TIP_FROM 3.5
#define RIDGE_TIP_TO 4.5

/* The curvature around an axis is not averaged in cells of this weight, which those within h of the
 * interface have. Nearer to the axis than these many cells, it is stiff enough that treating the
 * two curvatures differently slows capillary waves, so both are averaged alike. */
#define GOOD_WEIGHT 0.3
#define NEAR_AXIS 16.0
#define FAR_FROM_AXIS 24.0

/* The degree of the curvature's ghosts matches its differences. At a wall with a contact angle it
 * is lower, which amplifies the roughness of a moving contact line less. */
enum { CURVATURE_GHOST_DEGREE = 4, WETTED_GHOST_DEGREE = 2 };

/* In h. A wall's cell feels a contact point up to YOUNG_HEIGHT / sin(angle) away, where the
 * interface has left the first layer's weights, and at most YOUNG_REACH. Points that are almost as
 * near as the nearest, by YOUNG_BLEND, share the cell, so that the force varies smoothly. */
#define YOUNG_HEIGHT 3.0
#define YOUNG_REACH 32.0
#define YOUNG_BLEND 1.5

/* In radians: a measured angle is kept this far from 0 and pi, so that a law may want it. */
#define LEAST_ANGLE 1e-9

/* In cells: a probe's point on a side may come out beyond it by rounding. */
#define SIDE_TOLERANCE 1e-6

/* In cells: nearer to the axis than this, a slope over the radius has more rounding than its limit
 * has error. */
#define ON_AXIS 1e-5

/* In cells: after a Newton step this short, a contact point's error is rounding. Bisection alone
 * gets there within a double's bits. */
#define ZERO_TOLERANCE 1e-9
enum { MOST_ZERO_STEPS = 52 };

/* Sliding along a contact line, in cells. The interpolant's slope jumps a little at centres, where
 * steps may go to and fro and never reach the aim, so a last step below SLIDE_SETTLED will do. */
#define SLIDE_AIM 1e-11
#define SLIDE_SETTLED 1e-3
#define LONGEST_SLIDE_STEP 2.0 /* stays within the interpolant's window */
#define LEAST_STIFFNESS 0.01   /* at the line's centre of curvature, all points are equally near */
enum { MOST_SLIDE_STEPS = 40 };

/* Relative errors of a corrected volume: where the search stops, and what it must reach. */
#define VOLUME_AIM 1e-13
#define VOLUME_PROMISE 1e-10

/* Trial shifts, as multiples of the largest |phi|, grow from the first to the last, which exceeds 1
 * because phi goes on rising beyond the outermost centres. Seven trials span the range. */
#define FIRST_SHIFT (1.0 / 4096)
#define SHIFT_GROWTH 8
#define LAST_SHIFT 16

#endif
