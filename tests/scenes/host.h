/* A host that has set up a scene in its own axes, units and memory. Results are read back in the
 * scene's terms, so those of any two hosts can be compared. */
#ifndef TESTS_SCENES_HOST_H
#define TESTS_SCENES_HOST_H

#include "scenes/array.h"
#include "scenes/scene.h"

#include <stdatomic.h>

struct habits {
    int axis[3];         /* the host's axis for each of the scene's */
    bool mirrored[3];    /* by the scene's axis */
    double length, time; /* the scene's units, in the host's */
    double origin[3];    /* the box's least corner, by the host's axis */
    double epoch;        /* the host's time when the scene starts */
    double sign;         /* of phi */
    struct layout layout;
    uint64_t layout_seed; /* if not 0, each array has a random layout instead */
    int threads;
    bool exclusive;
};

/* The scene's own terms, packed arrays and one thread. */
struct habits plain_habits(void);

struct host_field {
    struct array array;
    sdpls_field *field;
    double scale; /* turns its values into the scene's terms */
};

/* phi, a second shape, and one output per axis. */
enum { PHI, OTHER, OUT, FIELDS = OUT + 3, NUMBERS = 64 };

/* How a callback goes wrong. */
enum mishap { RETURNS_ERROR, GIVES_NAN, GIVES_INFINITY, MISHAPS };

struct host {
    struct scene scene;
    struct habits habits;
    struct host_field fields[FIELDS];
    double numbers[NUMBERS]; /* the other results, in the scene's terms */
    struct array components[2][3];
    sdpls_grid *grid;
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
    char folder[32]; /* for output; empty until it is needed */

    atomic_long callback_calls;
    long failing_call; /* counted from 1; 0 for none */
    enum mishap mishap;
    void (*on_callback)(struct host *host);
};

struct host *open_host(const struct scene *scene, struct habits habits);

/* Also checks that no ghost was written. */
void close_host(struct host *host);

/* The halves of those two that call the library. After a failure some objects may be missing. */
sdpls_status create_objects(struct host *host);
void destroy_objects(struct host *host);

/* Puts the scene's start into the arrays, and a mark into all outputs. */
void reset_host(struct host *host);

double *host_value(const struct host *host, int field, size_t index);
void to_host_point(const struct host *host, const double x[3], double point[3]);
void to_scene_point(const struct host *host, const double point[3], double x[3]);
sdpls_side host_side(const struct host *host, int side);

static inline double host_time(const struct host *host, double t)
{
    return host->habits.epoch + t * host->habits.time;
}

static inline double direction(const struct host *host, int axis)
{
    return host->habits.mirrored[axis] ? -1 : 1;
}

/* All fields and then the numbers, in the scene's terms. */
struct results {
    size_t count;
    double *values;
};

struct results read_results(const struct host *host);

#endif
