#include "exact.h"

#include <math.h>
#include <string.h>

/* Where x, g and H start in the state. In 2D their z entries stay 0. */
enum { X = 0, G = 3, H = 6, UNKNOWNS = 15 };

/* Both leave errors near 1e-11 in flows whose lengths and times are of order 1. */
static const double longest_step = 5e-4, difference_step = 5e-4;

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

exact_path exact_start(const problem *problem, double end)
{
    exact_path path = {.problem = problem, .end = end};
    double *g = path.state + G;
    for (int a = 0; a < problem->dim; a++) {
        path.state[X + a] = problem->contact[a];
        g[a] = (problem->contact[a] - problem->centre[a]) / problem->radius;
    }
    for (int a = 0; a < problem->dim; a++)
        for (int b = 0; b < problem->dim; b++)
            path.state[H + 3 * a + b] = ((a == b) - g[a] * g[b]) / problem->radius;
    return path;
}

/* Differentiates the velocity's gradient along an axis, to fourth order. */
static void differentiate_gradient(exact_path *path, const double x[3], int axis, double slope[9])
{
    static const double offsets[4] = {-2, -1, 1, 2}, weights[4] = {1, -8, 8, -1};
    memset(slope, 0, 9 * sizeof *slope);
    for (int point = 0; point < 4; point++) {
        double shifted[3] = {x[0], x[1], x[2]}, gradient[9] = {0};
        shifted[axis] += offsets[point] * difference_step;
        path->problem->gradient(&path->end, 0, 1, shifted, gradient);
        for (int entry = 0; entry < 9; entry++)
            slope[entry] += weights[point] * gradient[entry] / (12 * difference_step);
    }
}

static void compute_rates(exact_path *path, double t, const double state[], double rate[])
{
    const problem *problem = path->problem;
    int dim = problem->dim;
    double jacobian[9], slope[9];
    memset(rate, 0, UNKNOWNS * sizeof *rate);
    problem->velocity(&path->end, 0, 1, state + X, rate + X);
    problem->gradient(&path->end, 0, 1, state + X, jacobian);
    for (int a = 0; a < dim; a++) {
        differentiate_gradient(path, state + X, a, slope);
        for (int k = 0; k < dim; k++) {
            rate[G + a] -= jacobian[k * dim + a] * state[G + k];
            for (int b = 0; b < dim; b++)
                rate[H + 3 * a + b] -= jacobian[k * dim + a] * state[H + 3 * k + b] +
                                       state[H + 3 * a + k] * jacobian[k * dim + b] +
                                       state[G + k] * slope[k * dim + b];
        }
    }
    double factor = problem->factor ? problem->factor(&path->end, t) : 1;
    for (int i = 0; i < UNKNOWNS; i++)
        rate[i] *= factor;
}

static void runge_kutta_step(exact_path *path, double t, double dt)
{
    static const double nodes[4] = {0, 0.5, 0.5, 1}, weights[4] = {1, 2, 2, 1};
    double start[UNKNOWNS], trial[UNKNOWNS], rate[UNKNOWNS] = {0};
    memcpy(start, path->state, sizeof start);
    for (int stage = 0; stage < 4; stage++) {
        for (int i = 0; i < UNKNOWNS; i++)
            trial[i] = start[i] + nodes[stage] * dt * rate[i];
        compute_rates(path, t + nodes[stage] * dt, trial, rate);
        for (int i = 0; i < UNKNOWNS; i++)
            path->state[i] += weights[stage] / 6 * dt * rate[i];
    }
}

contact_point exact_advance(exact_path *path, double t)
{
    int64_t steps = (int64_t)ceil((t - path->t) / longest_step);
    for (int64_t step = 0; step < steps; step++) {
        double dt = (t - path->t) / (double)steps;
        runge_kutta_step(path, path->t + (double)step * dt, dt);
    }
    path->t = t;

    const double *x = path->state + X, *g = path->state + G, *hessian = path->state + H;
    double norm = sqrt(dot(g, g)), tangential_trace = 0;
    for (int a = 0; a < 3; a++)
        tangential_trace += hessian[3 * a + a] - g[a] * dot(hessian + 3 * a, g) / (norm * norm);
    /* The wall's outward normal is -y. */
    return (contact_point){
        {x[0], x[1], x[2]}, to_degrees(acos(g[1] / norm)), -tangential_trace / norm, norm};
}
