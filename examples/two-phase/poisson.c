#include "poisson.h"

#include "cholesky.h"
#include "common/fail.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

enum {
    LAYER_CELLS = 4,  /* on each side of the interface */
    RENEWAL_COST = 12 /* of the factors, in iterations */
};

struct poisson {
    struct mac mac;
    const double *phi, *density[2], *shut[2];
    struct stencil stencil;
    struct cholesky *box;   /* all cells, as they were at the last renewal */
    struct cholesky *layer; /* the cells that were near the interface then, as they are now */
    bool box_is_current;
    int solves, cost; /* since the last renewal, and in iterations */
    bool renewal_is_due;
    double *residual, *direction, *correction;
};

static void for_each_array(struct poisson *poisson, void (*visit)(const struct mac *, double **))
{
    double **arrays[] = {&poisson->stencil.diagonal, &poisson->stencil.link[0],
                         &poisson->stencil.link[1],  &poisson->residual,
                         &poisson->direction,        &poisson->correction};
    for (size_t n = 0; n < sizeof arrays / sizeof *arrays; n++)
        visit(&poisson->mac, arrays[n]);
}

struct poisson *poisson_create(const struct mac *mac, const double *phi, double *const density[2],
                               double *const shut[2])
{
    struct poisson *poisson = allocate(1, sizeof *poisson);
    *poisson = (struct poisson){
        .mac = *mac, .phi = phi, .density = {density[0], density[1]}, .shut = {shut[0], shut[1]}};
    for_each_array(poisson, mac_allocate);
    poisson->box = cholesky_create(mac, &poisson->stencil, phi, HUGE_VAL);
    poisson->renewal_is_due = true;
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
            double value = (1 - poisson->shut[axis][c]) * mac->area[axis][c] /
                           (poisson->density[axis][c] * mac->distance[axis][c]);
            if (value != link[axis][c])
                poisson->box_is_current = false;
            link[axis][c] = value;
        }
        mac_wrap(mac, link[axis]);
    }
    FOR_CELLS (c, mac) {
        double sum = link[0][c] + link[0][c + 1] + link[1][c] + link[1][c + mac->step[1]];
        poisson->stencil.diagonal[c] = sum > 0 ? sum : 1; /* a solid cell keeps a pressure of 0 */
    }
    /* A closed box leaves a constant open; tying the first cell to zero settles it. */
    poisson->stencil.diagonal[0] *= 2;
}

/* Returns the largest magnitude per volume. */
static double find_residual(const struct poisson *poisson, const double *source, const double *p)
{
    const double *volume = poisson->mac.volume;
    double *residual = poisson->residual;
    double largest = 0;
    FOR_CELLS (c, &poisson->mac) {
        residual[c] = source[c] - stencil_times(&poisson->stencil, poisson->mac.step[1], c, p);
        if (fabs(residual[c]) > largest * volume[c])
            largest = fabs(residual[c]) / volume[c];
    }
    return largest;
}

/* One step of conjugate gradients. The old factor of the box proposes a correction, and the layer's
 * mends it where the density has changed. It takes and returns the residual times that correction;
 * the first step takes infinity. */
static double descend(struct poisson *poisson, double last_slope, double *p)
{
    const struct mac *mac = &poisson->mac;
    const double *residual = poisson->residual;
    double *correction = poisson->correction;
    double *direction = poisson->direction;
    cholesky_solve(poisson->box, residual, correction);
    cholesky_correct(poisson->layer, residual, correction);
    double slope = 0;
    FOR_CELLS (c, mac)
        slope += correction[c] * residual[c];
    double memory = slope / last_slope;
    FOR_CELLS (c, mac)
        direction[c] = correction[c] + memory * direction[c];
    mac_wrap(mac, direction);
    double bend = 0;
    FOR_CELLS (c, mac)
        bend += direction[c] * stencil_times(&poisson->stencil, mac->step[1], c, direction);
    double length = slope / bend;
    FOR_CELLS (c, mac)
        p[c] += length * direction[c];
    mac_wrap(mac, p);
    return slope;
}

/* Returns whether it reached the tolerance for less than a renewal costs. A renewal is due once a
 * solve costs more than the mean of those since the last, with that renewal counted in. */
static bool iterate(struct poisson *poisson, const double *source, double tolerance, double *p)
{
    cholesky_factorise(poisson->layer);
    cholesky_correct(poisson->layer, source, p);
    double slope = HUGE_VAL;
    int iterations = 0;
    for (; find_residual(poisson, source, p) > tolerance; iterations++) {
        if (iterations == RENEWAL_COST)
            return false;
        slope = descend(poisson, slope, p);
    }
    poisson->cost += iterations;
    poisson->renewal_is_due = iterations * ++poisson->solves > poisson->cost;
    return true;
}

static void renew_factors(struct poisson *poisson)
{
    cholesky_factorise(poisson->box);
    poisson->box_is_current = true;
    poisson->renewal_is_due = false;
    poisson->solves = 1;
    poisson->cost = RENEWAL_COST;
    cholesky_destroy(poisson->layer);
    poisson->layer = cholesky_create(&poisson->mac, &poisson->stencil, poisson->phi, LAYER_CELLS);
}

void poisson_solve(struct poisson *poisson, const double *source, double tolerance, double *p)
{
    update_stencil(poisson);
    if (!poisson->box_is_current) {
        if (!poisson->renewal_is_due && iterate(poisson, source, tolerance, p))
            return;
        renew_factors(poisson);
    }
    cholesky_correct(poisson->box, source, p);
}
