#include "poisson.h"

#include "cholesky.h"
#include "common/fail.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

enum {
    LAYER_CELLS = 4,    /* on each side of the interface */
    MOST_ITERATIONS = 4 /* before the factor of the box is renewed */
};

struct poisson {
    struct mac mac;
    const double *phi, *density[2];
    struct stencil stencil;
    struct cholesky *box;   /* all cells, as they were at the last renewal */
    struct cholesky *layer; /* the cells that were near the interface then, as they are now */
    bool box_is_current;
    double *residual, *direction, *scratch;
};

static void for_each_array(struct poisson *poisson, void (*visit)(const struct mac *, double **))
{
    double **arrays[] = {&poisson->stencil.diagonal, &poisson->stencil.link[0],
                         &poisson->stencil.link[1],  &poisson->residual,
                         &poisson->direction,        &poisson->scratch};
    for (size_t n = 0; n < sizeof arrays / sizeof *arrays; n++)
        visit(&poisson->mac, arrays[n]);
}

struct poisson *poisson_create(const struct mac *mac, const double *phi, double *const density[2])
{
    struct poisson *poisson = allocate(1, sizeof *poisson);
    *poisson = (struct poisson){.mac = *mac, .phi = phi, .density = {density[0], density[1]}};
    for_each_array(poisson, mac_allocate);
    poisson->box = cholesky_create(mac, phi, HUGE_VAL);
    return poisson;
}

void poisson_destroy(struct poisson *poisson)
{
    cholesky_destroy(poisson->box);
    cholesky_destroy(poisson->layer);
    for_each_array(poisson, mac_free);
    free(poisson);
}

static void update_stencil(struct poisson *poisson)
{
    const struct mac *mac = &poisson->mac;
    double *const *link = poisson->stencil.link;
    for (int axis = 0; axis < 2; axis++) {
        FOR_INNER_FACES (c, mac, axis) {
            double value = 1 / poisson->density[axis][c];
            if (value != link[axis][c])
                poisson->box_is_current = false;
            link[axis][c] = value;
        }
    }
    FOR_CELLS (c, mac)
        poisson->stencil.diagonal[c] =
            link[0][c] + link[0][c + 1] + link[1][c] + link[1][c + mac->step[1]];
    /* A closed box leaves a constant open; tying the first cell to zero settles it. */
    poisson->stencil.diagonal[0] *= 2;
}

static inline double row_times(const struct poisson *poisson, ptrdiff_t c, const double *p)
{
    const struct stencil *stencil = &poisson->stencil;
    ptrdiff_t y = poisson->mac.step[1];
    return stencil->diagonal[c] * p[c] - stencil->link[0][c] * p[c - 1] -
           stencil->link[0][c + 1] * p[c + 1] - stencil->link[1][c] * p[c - y] -
           stencil->link[1][c + y] * p[c + y];
}

/* Returns the largest magnitude. */
static double find_residual(const struct poisson *poisson, const double *source, const double *p,
                            double *residual)
{
    double largest = 0;
    FOR_CELLS (c, &poisson->mac) {
        residual[c] = source[c] - row_times(poisson, c, p);
        if (fabs(residual[c]) > largest)
            largest = fabs(residual[c]);
    }
    return largest;
}

static void correct(struct poisson *poisson, struct cholesky *part, const double *source, double *p)
{
    find_residual(poisson, source, p, poisson->scratch);
    cholesky_add_solution(part, poisson->scratch, p);
}

/* Steepest descent. The old factor of the box gives the direction, and the layer's mends it where
 * the density has changed. Returns whether that reached the tolerance. */
static bool iterate(struct poisson *poisson, const double *source, double tolerance, double *p)
{
    const struct mac *mac = &poisson->mac;
    double *residual = poisson->residual;
    double *direction = poisson->direction;
    cholesky_factorise(poisson->layer, &poisson->stencil);
    correct(poisson, poisson->layer, source, p);
    for (int done = 0; find_residual(poisson, source, p, residual) > tolerance; done++) {
        if (done == MOST_ITERATIONS)
            return false;
        FOR_CELLS (c, mac)
            direction[c] = 0;
        cholesky_add_solution(poisson->box, residual, direction);
        correct(poisson, poisson->layer, residual, direction);
        double slope = 0;
        double bend = 0;
        FOR_CELLS (c, mac) {
            slope += direction[c] * residual[c];
            bend += direction[c] * row_times(poisson, c, direction);
        }
        double length = slope / bend;
        FOR_CELLS (c, mac)
            p[c] += length * direction[c];
    }
    return true;
}

static void renew_factors(struct poisson *poisson)
{
    cholesky_factorise(poisson->box, &poisson->stencil);
    poisson->box_is_current = true;
    cholesky_destroy(poisson->layer);
    poisson->layer = cholesky_create(&poisson->mac, poisson->phi, LAYER_CELLS * poisson->mac.h);
}

void poisson_solve(struct poisson *poisson, const double *source, double tolerance, double *p)
{
    update_stencil(poisson);
    if (!poisson->box_is_current) {
        if (poisson->layer && iterate(poisson, source, tolerance, p))
            return;
        renew_factors(poisson);
    }
    correct(poisson, poisson->box, source, p);
}
