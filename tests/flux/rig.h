/* The unit box with phi, a velocity on its faces and the fluxes, all packed. */
#ifndef TESTS_FLUX_RIG_H
#define TESTS_FLUX_RIG_H

#include "grid/box.h"
#include "support/faces.h"

struct rig {
    int dim;
    struct box cells, faces[3];
    double h[3], *x[3]; /* the mean widths, and the faces */
    bool axisymmetric;  /* x is the radius */
    sdpls_boundary sides[6];
    sdpls_grid *grid;
    sdpls_field *phi;
    sdpls_velocity *velocity;
    double *v[3], *flux[3];
};

struct rig open_rig(int dim, const int64_t cells[3], sdpls_boundary sides);
struct rig open_stretched_rig(int dim, const int64_t cells[3], sdpls_boundary sides,
                              enum stretching kind, bool axisymmetric);
void close_rig(struct rig *rig);

static inline int64_t offset_in(struct box box, const int64_t index[3])
{
    return index[0] - box.lo[0] +
           box_length(box, 0) *
               (index[1] - box.lo[1] + box_length(box, 1) * (index[2] - box.lo[2]));
}

/* Of the face along `axis`, or with an axis of -1 the volume of the cell; without 2 pi in rings. */
double size_of(const struct rig *rig, int axis, const int64_t index[3]);
void face_centre(const struct rig *rig, int axis, const int64_t face[3], double x[3]);
void set_stream(const struct rig *rig, const double v[3]);

/* A stream plus the curl of a random potential, whose discrete divergence is 0. */
void set_rough_flow(const struct rig *rig, double roughness, uint64_t *random);

enum { NOISE, STEPS, WILD_MAGNITUDES, SHEETS, NOISY_BALL, ROUGH_SHAPES };
void set_rough_shape(const struct rig *rig, int kind, uint64_t *random);

/* The dt at which the fastest cell has dt sum |v_a| / h_a = 0.5. */
double largest_step(const struct rig *rig);

/* A new field with alpha - dt div F. */
sdpls_field *moved_fraction(const struct rig *rig, double dt);

void add_usage_tests(Suite *suite);

#endif
