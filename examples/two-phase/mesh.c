/* Lengths here are counted in cells of the core. */
#include "mesh.h"

#include "common/fail.h"

#include <math.h>

/* The usual core, in semi-axes of the first body. */
static const double usual_core = 1.5;

/* Cells of the widths ratio, ratio^2, ... between the core and a side. */
struct margin {
    int cells;
    double ratio;
};

static double length_of(struct margin margin)
{
    double length = 0;
    for (int n = 0; n < margin.cells; n++)
        length = (length + 1) * margin.ratio;
    return length;
}

/* The fewest cells that fill a length, and grow by no more than `growth`. */
static struct margin fill_margin(int length, double growth)
{
    struct margin margin = {0, growth};
    while (length_of(margin) < length)
        margin.cells++;
    double low = 1;
    for (int halving = 0; halving < 60; halving++) {
        struct margin trial = {margin.cells, (low + margin.ratio) / 2};
        if (length_of(trial) < length)
            low = trial.ratio;
        else
            margin = trial;
    }
    return margin;
}

static double *place_faces(const struct problem *problem, int axis, int *cells)
{
    double h = problem->size[0] / problem->cells;
    int length = (int)lround(problem->size[axis] / h);
    int first = 0;
    int last = length;
    if (problem->growth > 1) {
        const struct body *body = &problem->body;
        double reach =
            problem->core[axis] > 0 ? problem->core[axis] : usual_core * body->semi_axes[axis];
        first = (int)fmax(floor((body->centre[axis] - reach) / h), 0);
        last = (int)fmin(ceil((body->centre[axis] + reach) / h), length);
    }
    struct margin below = fill_margin(first, problem->growth);
    struct margin above = fill_margin(length - last, problem->growth);

    *cells = below.cells + last - first + above.cells;
    double *faces = allocate((size_t)*cells + 1, sizeof *faces);
    int n = 0;
    for (int i = below.cells; i > 0; i--)
        faces[n++] = h * (first - length_of((struct margin){i, below.ratio}));
    for (int i = first; i <= last; i++)
        faces[n++] = h * i;
    for (int i = 1; i <= above.cells; i++)
        faces[n++] = h * (last + length_of((struct margin){i, above.ratio}));
    faces[0] = 0;
    faces[*cells] = h * length;
    return faces;
}

struct mac mesh_create(const struct problem *problem)
{
    int cells[2];
    double *faces[] = {place_faces(problem, 0, &cells[0]), place_faces(problem, 1, &cells[1])};
    return mac_create(cells, faces, problem->periodic, problem->axisymmetric);
}
