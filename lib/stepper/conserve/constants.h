/* The constants of conservation; doc/conservation.md has the method. */
#ifndef SDPLS_STEPPER_CONSERVE_CONSTANTS_H
#define SDPLS_STEPPER_CONSERVE_CONSTANTS_H

enum {
    /* The layers of cells around a piece that its shift reaches. */
    SHIFT_LAYERS = 4,
    /* The layers that the piece's fractions depend on. The shift does not fade there. */
    CORE_LAYERS = 2,
    /* The layers whose volume counts as the piece's: by way of the ghosts at a side, a shifted
     * cell can change a fraction three cells away. */
    OWNED_LAYERS = SHIFT_LAYERS + 3,
    /* A piece that has not found its shift in so many tries hands over what is left. */
    MOST_MOVES = 40,
    /* Room for a remainder to pass through several pieces. */
    MOST_ROUNDS = 4 * MOST_MOVES,
    /* The floors of the weight that a search chooses from; see FLOOR_SHARES. */
    FLOORS = 8,
    /* A focus has so many cut cells, so that its response can be foretold. */
    LEAST_FOCUS = 8,
    /* A new focus costs about one more try, so it must have this many times fewer cells. */
    FOCUS_NARROWING = 3,
    /* After so many tries in a focus, the whole piece takes over again. */
    MOST_FOCUSED_MOVES = 8,
    /* In cells from a wall: the even part of the weight rises from beyond the stencil of a contact
     * angle, and slowly enough to leave the interface smooth. */
    RAMP_START = 8,
    RAMP_END = 20
};

/* The shift fades out between these values of |phi|, in cells, and so before its last layer. */
#define FADE_START 2.5
#define FADE_END (SHIFT_LAYERS + 0.5)

/* The weight of a perfect slope. It only has to keep the sum of the weights above 0. */
#define LEAST_WEIGHT 1e-4

/* The share of it that is left at a wall, for the pieces that lie all there. */
#define WALL_WEIGHT (1.0 / 1024)

/* Smaller slope errors leave the shift even, so that its first try is the last. Of the rest, the
 * power 3/2 counts: 2 places the volume of thin filaments worse, and 1 that of torn sheets. */
#define NEGLIGIBLE_SLOPE_ERROR 0.01

/* No cell is shifted by more than this share of phi's largest rise across a cell of the piece. */
#define MOST_SHIFT 0.5

/* Of a piece's greatest weight. The first leaves all of the piece. */
#define FLOOR_SHARES                                                                               \
    {                                                                                              \
        0, 0.03, 0.1, 0.2, 0.35, 0.55, 0.75, 0.9                                                   \
    }

/* A focus is expected to move by less than this share of the largest shift of the whole piece, so
 * that it leaves the shape alone. It is given up at FOCUS_LEEWAY times as much. */
#define FOCUS_SHARE 0.25
#define FOCUS_LEEWAY 4

/* A fraction that is nearer to 0 or 1 may be so by rounding, which must not decide a shift. */
#define LEAST_CUT 1e-9

/* Where phi is flat, a fraction is taken to change by no more than this per least width. */
#define MOST_RATE 1e3

/* Where a band's level varies, a shift stays this share under its edge, however that is rounded. */
#define EDGE_CLEARANCE 1e-9

/* A speck is lifted this share of that rise clear of zero, so that the next step does not bring it
 * back. */
#define SPECK_CLEARANCE 0.25

/* A piece with less volume, in cells, was born from nothing, and goes whatever the least size. */
#define NO_VOLUME 1e-6

/* Of a piece's size. Ten thousand steps that all erred one way would still stay under 1e-9. */
#define VOLUME_TOLERANCE 5e-14

/* The same before the first move. In a flow that is nearly at rest, all steps do err one way. */
#define VOLUME_ROUNDING 2e-16

/* Within this share of its size, a piece's volume is as good as linear in its shift. */
#define LINEAR_RANGE 1e-6

/* What a pressure solver may leave in a cell: this share of the flow through it, plus this share of
 * its volume per step. */
#define SOLVER_FLOW_TOLERANCE 1e-5
#define SOLVER_VOLUME_TOLERANCE 1e-9

/* A solver with an absolute tolerance leaves more in a fluid that is coming to rest: up to this
 * share of a cell per step. Unlike a slow expansion, that is under a share of the cell's
 * stretching. */
#define SOLVER_REST_TOLERANCE 1e-6
#define SOLVER_STRETCH_SHARE 0.25

/* Sampling a smooth field leaves 1/24 of the third differences as divergence on faces, and 1/6 at
 * centres. A jump between two faces leaves 1/2. */
#define SAMPLING_ERROR 0.5

/* Where liquid can flow in, a net flux of this share of the gross one is real, however rough the
 * velocity. */
#define MOST_FLUX_NOISE 0.02

#endif
