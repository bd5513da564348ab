/* A problem in plain numbers: a grid, a shape, a flow and a method. Points are counted from the
 * box's least corner. */
#ifndef TESTS_SCENES_SCENE_H
#define TESTS_SCENES_SCENE_H

#include "support/support.h"

/* How the host hands over its velocity. */
enum delivery {
    WITH_GRADIENT,
    WITHOUT_GRADIENT,
    STEADY,
    SEPARABLE,
    ON_FACES,
    ON_CELLS,
    ON_FACES_WITH_END,
    ON_CELLS_WITH_END,
    DELIVERIES
};

/* With s = x / size, v_a = (shift_a + matrix_a . (s - 1/2) + ripple_a sin(wave_a . s + phase_a)),
 * times a factor that closes walls and symmetry sides, times 1 + pulse sin(frequency t). */
struct flow {
    double shift[3], matrix[3][3], ripple[3], wave[3][3], phase[3];
    double pulse, frequency;
    bool strain_only; /* the velocity is 0, yet the gradient is that of the formula */
};

/* With s the share of the cells before it, a cell's width goes as 1 + swell cos(2 pi s + phase), or
 * doubles from s = jump on. All zeros are equal cells. */
struct spacing {
    double swell, phase, jump;
};

enum { WITHOUT_SOURCE = -1, MOST_BALLS = 3 };

struct scene;
typedef double (*shape_fn)(const struct scene *scene, const double x[3]);

struct scene {
    int seed; /* names the scene in messages */
    int dim;
    int64_t cells[3];
    double size[3];
    struct spacing spacing[3];
    bool dummy[3]; /* a thin axis whose width is far from the others; the balls are cylinders along
                      it */
    bool axisymmetric;
    int radial_axis;
    double inner_radius;
    sdpls_boundary boundary[6];
    double angle[6];               /* 0 for none */
    sdpls_angle_fn angle_function; /* if set, it replaces those angles */

    shape_fn shape;
    double steepness; /* multiplies the shape */
    int balls;
    double centre[MOST_BALLS][3], radius[MOST_BALLS];

    struct flow flow;
    enum delivery delivery;

    sdpls_scheme scheme;
    int source;
    double w1, w2; /* 0 for no cut-off */
    int band;
    bool conservative;
};

/* The union of the scene's balls and their periodic images. */
double balls(const struct scene *scene, const double x[3]);

/* Between the radii of the first two balls, about the first one's centre. */
double shell(const struct scene *scene, const double x[3]);

/* The balls, with slopes of 0 and jumps as in a mask. */
double mask(const struct scene *scene, const double x[3]);

/* Unrelated values of either sign in each cell, a few cells in size. */
double noise(const struct scene *scene, const double x[3]);

/* The steepness itself. */
double constant(const struct scene *scene, const double x[3]);

/* Both schemes, each dense and banded, in 2D and 3D. */
enum { METHODS = 8 };

/* A ball in an open unit box with a restoring source, in a flow that has no symmetry. The 3D grid
 * has 64 cells per axis, like the 2D one, only if `cells_3d` is 0 or the tests are long. */
struct scene standard_scene(int method, int64_t cells_3d);

/* Any grid (also stretched, thin or axisymmetric), sides, smooth shape, flow and method. */
struct scene random_scene(int seed);

bool tests_are_long(void);
size_t scene_cells(const struct scene *scene);
bool scene_is_stretched(const struct scene *scene);
double scene_face(const struct scene *scene, int axis, int64_t index);
double scene_volume(const struct scene *scene);

/* Along the axes of 6 cells or more. */
double largest_spacing(const struct scene *scene);
void cell_of(const int64_t length[3], size_t index, int64_t cell[3]);
void scene_centre(const struct scene *scene, size_t index, double x[3]);

/* Without the factor in time. */
double flow_component(const struct scene *scene, int axis, const double x[3], double gradient[3]);
double flow_factor(const struct scene *scene, double t);

/* A step that the formula shows to be stable. */
double safe_step(const struct scene *scene);

#endif
