/* A plane case in the unit square, laid into a grid along any two axes and either way round. */
#ifndef TESTS_SUSTAINED_POSE_H
#define TESTS_SUSTAINED_POSE_H

#include "scenes/scene.h"
#include "stepper/rig.h"

struct pose {
    int dim, cells, band;
    int axis[2];      /* those of the case's x and y; a third has 6 periodic cells */
    bool mirrored[2]; /* whether they run backward */
};

typedef double (*plane_function)(double x, double y);

/* Sets the next pose to try, from index 0 on: dense and banded, turned, mirrored and in 3D. */
bool nth_pose(int index, struct pose *pose);

#define FOR_EACH_POSE(pose) for (int index = 0; nth_pose(index, &(pose)); index++)

void case_point(const struct pose *pose, const double *x, size_t stride, double point[2]);

/* The grid's side for a side of the case. */
sdpls_side posed_side(const struct pose *pose, sdpls_side side);

struct posed_run {
    struct pose pose;
    struct arrays arrays;
    struct rig rig;
};

/* The default scheme in face arrays of u = psi_y, v = -psi_x, which have no discrete divergence. */
struct posed_run start_posed(struct pose pose, sdpls_boundary sides, plane_function psi,
                             plane_function phi);
void free_posed(struct posed_run *run);

double slope_error(const struct rig *rig);
double largest_magnitude(const struct rig *rig);

/* The connected sets of negative cells, where corners count and periodic sides do not. */
int count_drops(const struct rig *rig);

#endif
