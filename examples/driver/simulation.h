/* The library's five objects, set up for one problem on one mesh. */
#ifndef EXAMPLES_SIMULATION_H
#define EXAMPLES_SIMULATION_H

#include "common/progress.h"
#include "frames.h"
#include "settings.h"

typedef struct {
    const problem *problem;
    settings settings;
    mesh mesh;
    sdpls_grid *grid;
    sdpls_field *phi;
    sdpls_stepper *stepper;
    int interval; /* how many are done, up to INTERVALS */
    double t;
    progress progress;
    frames frames;
} simulation;

/* Starts at t = 0. */
simulation *simulation_create(const problem *problem, const settings *settings);

/* Sets a field to the problem's shape at time t; a sphere is the same at all times. */
void set_shape(const problem *problem, double t, sdpls_field *phi);

/* Advances by one interval and writes a frame if one is due. Returns false if none was left. */
bool simulation_advance(simulation *run);

void simulation_destroy(simulation *run);

#endif
