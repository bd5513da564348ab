/* The tuned numbers of redistancing. Lengths are in units of the local cell's size. A roughness is
 * a high difference of phi, as a part of its step from one cell to the next. */
#ifndef SDPLS_REDISTANCE_CONSTANTS_H
#define SDPLS_REDISTANCE_CONSTANTS_H

enum {
    /* Cells read around an edge. Columns need the first on a diagonal, and the others where cells
     * are narrow along them, up to an aspect ratio of 4. */
    LEAST_EDGE_REACH = 8,
    EDGE_REACH_PER_ASPECT = 3,
    MOST_EDGE_REACH = 12,
    WIDEST_WINDOW = 7,    /* the 6 values of a quintic, and 1 more to centre it beside the edge */
    COLLECT_EDGE = 24,    /* of a block that is searched for edges; padded, it stays in the cache */
    LEAF_CELLS = 8,       /* below this, sifting costs more than it saves */
    PARTS_PER_THREAD = 8, /* evens out the work, most of which lies near the interface */
    BROADCAST_BATCH = 4096, /* elements; bounds the memory of a rank that needs few of them */
};

/* Along an idle axis the values around an edge agree to this part of its own, and the fit leaves
 * the axis out. Only thin axes are tried, and those whose width is this far from all others. */
static const double idle_noise = 1e-6, idle_aspect = 5;
/* Fifth differences: below the first a quintic is accurate, and above the second it rings. */
static const double smooth_roughness = 0.01, hopeless_roughness = 3;
/* A third difference beside the edge above this shows a corner, where the element is trimmed. */
static const double corner_roughness = 0.3;
/* How much smoother a one-sided cubic must be than the centred quintic. That hardly feels the tip
 * of a small drop's cone, but a plateau spoils a whole face of its window. */
static const double cubic_advantage = 100, cubic_advantage_at_plateau = 30;
/* A distance changes by a width per cell at most, and by 1 / sqrt(3) of that along some axis. */
static const double least_distance_slope = 0.55, most_distance_slope = 1.5;
/* Values this close to one magnitude are a mask, perhaps in single precision. */
static const double mask_noise = 1e-5;
/* Advected fractions leave wisps in full and empty cells. A column ends this close to its plateau,
 * which still counts the cell, and so loses less than half this part of a cell. */
static const double plateau_noise = 0.01;
/* Fractions level off after about one step from the interface, and the thinnest band after two. */
static const double widest_jump = 1.6;
/* What column sums and signs alone leave open. */
static const double column_fit_error = 0.05, sign_fit_error = 0.5;
/* In cells this narrow, the second and third derivatives at a window's end are mere noise up to so
 * many fifth differences. */
static const double narrow_aspect = 5, noise_per_roughness = 2;
/* However narrow the cells, no value that is further off than this is kept for their noise. */
static const double largest_magnified_noise = 0.01;
/* In cells: a mask's stairs even out over this radius, and its signs keep a margin. */
static const double cloud_radius = 4, cloud_margin = 0.05;

/* The part of a radius of curvature over which an element follows a circle. */
static const double widest_arc = 0.7;
/* Elements reach 1, but columns stand up to sqrt(3) apart on a tilted surface, and skip some. */
static const double column_reach = 1.5;
/* The part of a cell that a trimmed element reaches: half a diagonal, so that no gaps open. */
static const double trimmed_reach = 0.7;
/* Beyond a side, rows with a larger fit error may part, and wide elements would leave steps. */
static const double largest_clean_error = 0.01;

/* An element is less than this nearer to a cell than its point is: its reach, and its fit error. */
static const double band_margin = 2.5;
/* Rows beyond a side end after so many reaches of a band, which serves angles down to 18 degrees.
 */
static const double longest_band_row = 3;

/* Elements may swap places once their pieces count, if their squared distances differ by less than
 * both the first, and the second times the square of the cell's least width. */
static const double widest_close_call = 0.75, close_call_per_width = 3;
/* Squared lengths: elements further apart than the first belong to different sheets of the
 * interface, and cells within the second of an element are those that it was fitted to. */
static const double other_sheet = 3, fitted_from = 25;

#endif
