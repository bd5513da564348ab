/* The tuned constants of the stepper. doc/method.md names the test that needs each rule. */
#ifndef SDPLS_STEPPER_CONSTANTS_H
#define SDPLS_STEPPER_CONSTANTS_H

/* lambda over |S|. Five times as much thickens thin sheets, and so creates volume. */
#define STRAIN_GAIN 3.0

/* In a band, lambda is at least this times |v| / W, or the edge would spread in rigid motion. */
#define SPEED_GAIN 0.25

/* The cells that the restoring term may travel in a step, beside the flow's own CFL number. */
#define MOST_TRAVEL 0.4

/* Up to this CFL number, two stages have the errors of three. */
#define QUICK_CFL 0.25

/* Two stages amplify long waves slightly, by 1e-4 per step at the sum of this and QUICK_CFL. In a
 * given time it still allows more travel than MOST_TRAVEL does at the default CFL number. */
#define MOST_QUICK_TRAVEL 0.2

/* The share of |phi| that a source may remove in a stage. Below 1, it changes no sign. */
#define MOST_REMOVED 0.95

/* The length l that sets the defaults is these shares of the box's longest or shortest side,
 * whichever is less. Counted in cells alone it would stop the convergence, but it has this many. */
#define LAYER_OF_LONGEST 0.125
#define LAYER_OF_SHORTEST 0.25
#define LEAST_LAYER_CELLS 8

/* In lengths l: from half of this |phi| to all of it, ghosts cease to be extrapolated. Out there
 * the source would carry their errors inward fast; at 2, contact angles in 3D lose a digit. */
#define EXTRAPOLATION_REACH 4.0

/* The same for a line whose second and third differences make up this share of its first. */
#define ROUGH_LINE 0.5

/* The same, in cells, for a wall's contact angle, which says nothing far from a contact line. */
#define ANGLE_REACH 8.0

/* A law's angle at a contact point serves the wall until the interface's tangent is this many cells
 * above it, which leaves the fading to ANGLE_REACH even under a curved interface. */
#define ANGLE_POINT_HEIGHT (2 * ANGLE_REACH)

/* In cells: a value this near a band's plateau belongs to it, as after rounding or a shift. */
#define PLATEAU_TOLERANCE 0.125

/* In resolved cells: the scheme sees the cells of a thin axis at least this wide. MOST_TRAVEL is
 * then under one of them. */
#define NARROWEST_SLAB_CELL 0.5

/* A relative difference that only rounding has made. */
#define ROUNDING_SLACK 1e-9

/* In cells per step: a slower inflow is rounding at a side along which the fluid runs. */
#define LEAST_INFLOW 1e-12

/* The layers beside an inflow that it announces itself to. A jump this far ahead of an interface
 * no longer reaches back to it. */
#define INFLOW_LAYERS 12

/* Those cells are lowered if they rise faster than this from the inflow, so that an inexact
 * distance is spared. */
#define STEEPEST_DISTANCE 1.5

/* WENO's epsilon is this share of the squared slope across a face, so that it has no unit, plus a
 * least one, which only keeps the weights defined where phi is flat. */
#define WENO_EPSILON 1e-6
#define LEAST_WENO_EPSILON 1e-24

/* In cells, for the gradient of a callback: both truncation and rounding stay near 1e-10. */
#define DIFFERENCE_STEP (1.0 / 256)

/* More samples than this would leave the cache before they are read, so they go past it. */
#define CACHED_SAMPLE_BYTES 24000000

/* What sampling arrays costs: the start of a row as much as this many values, and a group that
 * cannot stream this many times as much. They decide where groups are split, and change no result.
 */
#define ROW_COST 8
#define UNSTREAMED_COST 1.5

/* Each thread should get this many groups, or one would wait long for another's last. */
#define GROUPS_PER_THREAD 3

/* A slower flow counts as one at rest, which keeps its stable step, and products with it, finite.
 */
#define LEAST_RATE 1e-100

/* A step reads a changing flow at a few more times, and at many if the least rate seen is under
 * NEAR_REST of the peak. A separable factor costs nothing to read; any other flow costs a grid. */
enum { FEW_PROBES = 4, MOST_PROBES = 257, MOST_GRID_PROBES = 21 };
#define NEAR_REST 0.1

/* In lengths l: a step is sized for the speed that the present acceleration reaches on this way. */
#define RUN_UP 1.5

/* A step grows slowly enough for its probes to see a change, and shrinks in stages, since a far
 * probe may overstate the rate nearby. */
#define MOST_GROWTH 2
#define MOST_SHRINK 16

/* An end this far before the start, relatively, is the same time reached by other sums. */
#define CLOCK_ROUNDING (16 * DBL_EPSILON)

/* A start this many intervals from zero would round the steps' times by more than 1e-10 of one. */
#define FAR_START 1e6

#endif
