/* A conserving stepper in the unit box, on a whole grid or on one rank's part of it. */
#ifndef TESTS_CONSERVE_RIG_H
#define TESTS_CONSERVE_RIG_H

#include "support/faces.h"

#define PI 3.14159265358979323846

#define ALL_SIDES(kind)                                                                            \
    {                                                                                              \
        kind, kind, kind, kind, kind, kind                                                         \
    }
#define WALLS ALL_SIDES(SDPLS_BOUNDARY_WALL)
#define PERIODIC ALL_SIDES(SDPLS_BOUNDARY_PERIODIC)

/* How the library gets the flow. */
enum supply { AS_STEADY_FORMULA, AS_FORMULA, AS_FACE_SAMPLES, AS_CENTRE_SAMPLES, SUPPLIES };

struct ball {
    double centre[3], radius;
};

enum { MOST_BALLS = 4 };

/* Zeros are the defaults: open sides, WENO5 with the restoring source, and no band. */
struct setup {
    int dim;
    int64_t cells;
    enum stretching stretching; /* by 8:1 along x and y, or 2:1 at a jump */
    bool axisymmetric;          /* x is the radius */
    int thin_cells;             /* along z, in 3D; the balls are then cylinders */
    sdpls_boundary sides[6];
    struct ball balls[MOST_BALLS];      /* their union, with its periodic images; or else */
    double (*shape)(const double x[3]); /* phi */
    bool bubbles;                       /* negates phi */
    void (*flow)(const double x[3], double v[3]); /* steady; v starts as zeros */
    double (*stream)(double x, double y);         /* in its place: faces without divergence */
    int supply;                                   /* an enum supply */
    bool upwind;
    int band, threads;
};

struct run {
    struct setup setup;
    sdpls_grid *grid;
    sdpls_field *phi;
    sdpls_velocity *velocity;
    sdpls_stepper *stepper;
    double *components[3];
};

sdpls_grid *grid_for(const struct setup *setup);
sdpls_field *phi_for(const struct setup *setup, sdpls_grid *grid);

struct run *start_run(struct setup setup);

/* The same on a given phi, which the run takes over. */
struct run *start_run_on(struct setup setup, sdpls_grid *grid, sdpls_field *phi);
void end_run(struct run *run);

double volume_of(const struct run *run);
double unplaced_of(const struct run *run);
double handed_over_of(const struct run *run);

/* On a uniform grid: the inside volume of the cells whose centres lie within a ball; its periodic
 * images count. */
double volume_within(const struct run *run, struct ball ball);

/* Adds the runs `first`, `first + every`, ... of a loop, or all under SDPLS_LONG_TESTS=1. */
void add_some(TCase *tests, const TTest *test, int count, int first, int every);

/* Flows that many tests use. */
void vortex(const double x[3], double v[3]);      /* 2D, within walls */
void deformation(const double x[3], double v[3]); /* 3D, within walls */
void along_x(const double x[3], double v[3]);
void diagonal(const double x[3], double v[3]); /* 1 along each axis */

#define KEPT(after, before, tolerance) AT_MOST(fabs((after) / (before)-1), (tolerance))

#endif
