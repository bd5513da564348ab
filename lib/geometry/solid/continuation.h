/* Continues values from the fluid into the solid, along the lines of the grid. A ghost is a
 * weighted mean over the lines on which the fluid is nearest:
 *
 *     ghost  buried  buried | fluid  fluid  fluid  fluid  fluid
 *       <------ gap ----------->  <--------- up to LINE_CELLS
 *
 * No ghost depends on another, so neither threads nor the ranks' boxes change a bit. */
#ifndef SDPLS_GEOMETRY_SOLID_CONTINUATION_H
#define SDPLS_GEOMETRY_SOLID_CONTINUATION_H

#include "base/list.h"
#include "comm/halo.h"
#include "geometry/solid/constants.h"

struct solid;

struct donor_line {
    float weight;
    int8_t step[3], axes; /* the second counts the steps that are not 0 */
    int8_t gap, cells;
};

/* Lines along the axes are the shortest, and so the most exact. Transport needs those nearest to
 * the wall's normal, diagonals included: others would hand on what varies along the wall,
 * amplified. */
enum line_choice { ALONG_AXES, ALONG_NORMAL, LINE_CHOICES };

struct ghost {
    int64_t cell[3];
    int64_t first_line[LINE_CHOICES + 1]; /* of each choice, and their end */
};

/* The ghosts of one block. */
struct ghost_group {
    struct box cells, donors[LINE_CHOICES]; /* the second bound the fluid cells of their lines */
    int64_t first, count;
};

struct continuation {
    const sdpls_grid *grid;
    int face_axis;
    struct halo *halo; /* NULL until it is planned */
    struct {
        LIST_OF(struct ghost);
    } ghosts;
    struct {
        LIST_OF(struct donor_line);
    } lines;
    struct {
        LIST_OF(struct ghost_group);
    } groups;
    double *values; /* of the ghosts, from the last run */
    double *scratch;
    int64_t most_donors;
    int threads; /* that have scratch space */
};

struct continuation_rule {
    enum line_choice choice;
    int degree;
    double level; /* in cells: the plateau of a band, at which lines end; 0 if there is none */
    double limit; /* of a ghost's size */
    /* For transport, as at the box's sides: a ghost leads toward zero only while |phi| is below the
     * reach and the line's roughness below `rough`. A reach of 0 leaves that out. */
    double reach, rough;
};

/* Gives the values of this rank's cells, and leaves the others alone. */
struct own_values {
    halo_reader read;
    const void *context;
};

/* The reader of a `struct view`, which needs no halo. */
void sdpls_read_view(const void *view, const struct patch *to);

/* 1 up to half of the limit, and 0 from the limit on. */
static inline double fading(double value, double limit)
{
    if (value >= limit || 2 * value <= limit)
        return value < limit;
    const double t = 2 - 2 * value / limit;
    return t * t * (3 - 2 * t);
}

/* lines.c: the solid's continuation of values at the centres or on faces, ready to run on so many
 * threads. Local. */
sdpls_status sdpls_continuation_plan(struct solid *solid, int face_axis, int threads,
                                     struct continuation **out);
void sdpls_continuation_clear(struct continuation *continuation);

/* Fetches the halo, and fills `values`. Collective among neighbours. */
sdpls_status sdpls_continuation_run(struct continuation *continuation, struct own_values source,
                                    const struct continuation_rule *rule, int threads);

/* Fetches the halo alone, after which threads may read this rank's values and those around. */
sdpls_status sdpls_continuation_fetch(struct continuation *continuation, struct own_values source);
void sdpls_continuation_read(const struct continuation *continuation, struct own_values source,
                             const struct patch *to);

#endif
