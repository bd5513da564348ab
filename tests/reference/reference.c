#include "reference/reference.h"

/* One cell of phi at one time. */
struct cell {
    const struct problem *problem;
    const double *phi; /* points at the cell's own value */
    int64_t index[3];
    double t, dt;
};

/* ---- The grid ---- */

static double spacing(const struct problem *problem, int axis)
{
    return problem->size[axis] / (double)problem->cells[axis];
}

static int64_t count_cells(const struct problem *problem)
{
    return problem->cells[0] * problem->cells[1] * problem->cells[2];
}

static struct cell cell_at(const struct problem *problem, const double *phi, int64_t i, double t,
                           double dt)
{
    const int64_t *n = problem->cells;
    return (struct cell){problem, phi, {i % n[0], i / n[0] % n[1], i / n[0] / n[1]}, t, dt};
}

struct lengths {
    double least_spacing, h, l, diagonal;
};

static struct lengths lengths_of(const struct problem *problem)
{
    struct lengths lengths = {.least_spacing = INFINITY};
    double shortest = INFINITY, longest = 0;
    for (int axis = 0; axis < problem->dim; axis++) {
        lengths.least_spacing = fmin(lengths.least_spacing, spacing(problem, axis));
        lengths.h = fmax(lengths.h, spacing(problem, axis));
        lengths.diagonal = hypot(lengths.diagonal, problem->size[axis]);
        shortest = fmin(shortest, problem->size[axis]);
        longest = fmax(longest, problem->size[axis]);
    }
    lengths.l = fmax(8 * lengths.h, fmin(longest / 8, shortest / 4));
    return lengths;
}

/* ---- The flow ---- */

/* Calls a formula at the cell's centre, moved along an axis to `place`, which counts cells. */
static void sample(const struct cell *cell, sdpls_velocity_fn formula, int axis, double place,
                   double *out)
{
    double x[3] = {0};
    for (int a = 0; a < cell->problem->dim; a++)
        x[a] = (a == axis ? place : (double)cell->index[a] + 0.5) * spacing(cell->problem, a);
    formula(cell->problem->user, cell->t, 1, x, out);
}

static double component(const struct cell *cell, int axis, double place)
{
    double v[3] = {0};
    sample(cell, cell->problem->velocity, axis, place, v);
    return v[axis];
}

/* WENO5 takes the velocity at the centre; UPWIND1 on the faces, and none through a side. */
static double speed(const struct cell *cell, int axis, int upper)
{
    const struct problem *problem = cell->problem;
    const int64_t face = cell->index[axis] + upper;
    if (problem->scheme == SDPLS_SCHEME_WENO5)
        return component(cell, axis, (double)cell->index[axis] + 0.5);
    if (face % problem->cells[axis] == 0 && problem->sides[2 * axis] != SDPLS_BOUNDARY_PERIODIC)
        return 0;
    return component(cell, axis, (double)face);
}

/* Fills S, and returns its Frobenius norm. */
static double strain(const struct cell *cell, double s[3][3])
{
    const int dim = cell->problem->dim;
    double gradient[9] = {0}, norm = 0;
    sample(cell, cell->problem->gradient, -1, 0, gradient);
    for (int a = 0; a < dim; a++)
        for (int b = 0; b < dim; b++) {
            s[a][b] = (gradient[a * dim + b] + gradient[b * dim + a]) / 2;
            norm = hypot(norm, s[a][b]);
        }
    return norm;
}

double reference_rate(const struct problem *problem, double t)
{
    double rate = 0, s[3][3];
    for (int64_t i = 0; i < count_cells(problem); i++) {
        const struct cell cell = cell_at(problem, NULL, i, t, 0);
        double in = 0, out = 0;
        for (int axis = 0; axis < problem->dim; axis++) {
            const double low = speed(&cell, axis, 0), high = speed(&cell, axis, 1);
            in += (fmax(low, 0) - fmin(high, 0)) / spacing(problem, axis);
            out += (fmax(high, 0) - fmin(low, 0)) / spacing(problem, axis);
        }
        rate = fmax(rate, fmax(in, out));
        if (problem->source != NO_SOURCE)
            rate = fmax(rate, strain(&cell, s));
    }
    return rate;
}

/* ---- The sides ---- */

static double fade(double value, double limit)
{
    const double s = fmin(fmax(2 - 2 * value / limit, 0), 1);
    return s * s * s * (10 - 15 * s + 6 * s * s);
}

/* Lagrange's polynomial through line[0] to line[degree], at the position -ghost. */
static double extrapolated(const double line[5], int degree, int ghost)
{
    double change = 0;
    for (int k = 1; k <= degree; k++) {
        double weight = 1;
        for (int m = 0; m <= degree; m++)
            weight *= m == k ? 1 : (double)(-ghost - m) / (k - m);
        change += weight * (line[k] - line[0]);
    }
    return line[0] + change;
}

/* line[0] is the boundary cell, and the others follow inward. Ghosts count outward from 1. */
static double ghost_value(const struct cell *cell, int side, const double line[5], int ghost)
{
    const struct problem *problem = cell->problem;
    const struct lengths lengths = lengths_of(problem);
    const int axis = side / 2, degree = problem->scheme == SDPLS_SCHEME_WENO5 ? 4 : 2;
    const double h = spacing(problem, axis), angle = problem->angles[side];
    const double image = line[ghost - 1] - (angle > 0 ? cos(angle) * h * (2 * ghost - 1) : 0);
    const bool as_published = degree == 2 && problem->source != SDPLS_SOURCE_RESTORING;
    if (problem->sides[side] == SDPLS_BOUNDARY_SYMMETRY)
        return image;
    if (as_published)
        return angle > 0 ? image : extrapolated(line, degree, ghost);

    const double entering =
        side % 2 ? -component(cell, axis, (double)problem->cells[axis]) : component(cell, axis, 0);
    if (problem->sides[side] == SDPLS_BOUNDARY_OPEN && entering * cell->dt / h > 1e-12)
        return line[0];

    const double first = line[0] - line[1], second = first - (line[1] - line[2]);
    const double third = degree > 2 ? second - (line[1] - 2 * line[2] + line[3]) : 0;
    const double roughness = (fabs(second) + fabs(third)) / fmax(fabs(first), h);
    const double trust = fade(roughness, 0.5) * fade(fabs(line[0]), 4 * lengths.l);
    const double safe = line[0] + (first * copysign(1, line[0]) > 0 ? ghost * first : 0);
    const double plain = safe + trust * (extrapolated(line, degree, ghost) - safe);
    return angle > 0 ? plain + fade(fabs(line[0]), 8 * lengths.h) * (image - plain) : plain;
}

/* The side beyond which lies the cell `offset` away along an axis, or -1. */
static int side_crossed(const struct cell *cell, int axis, int offset)
{
    const int64_t place = cell->index[axis] + offset;
    if (cell->problem->sides[2 * axis] == SDPLS_BOUNDARY_PERIODIC)
        return -1;
    return place < 0 ? 2 * axis : place >= cell->problem->cells[axis] ? 2 * axis + 1 : -1;
}

static double phi_beside(const struct cell *cell, int axis, int offset)
{
    const int64_t *cells = cell->problem->cells, n = cells[axis], own = cell->index[axis];
    const int64_t stride = axis == 0 ? 1 : axis == 1 ? cells[0] : cells[0] * cells[1];
    const int side = side_crossed(cell, axis, offset);
    if (side < 0)
        return cell->phi[((own + offset + n) % n - own) * stride];
    double line[5];
    for (int k = 0; k < 5; k++)
        line[k] = cell->phi[((side % 2 ? n - 1 - k : k) - own) * stride];
    return ghost_value(cell, side, line, (int)(side % 2 ? own + offset - n + 1 : -own - offset));
}

/* ---- The slopes ---- */

/* WENO-Z from five differences, of which the first is the farthest upwind. */
static double weno(double a, double b, double c, double d, double e)
{
    const double slope[3] = {(2 * a - 7 * b + 11 * c) / 6, (-b + 5 * c + 2 * d) / 6,
                             (2 * c + 5 * d - e) / 6};
    const double beta[3] = {
        13 * pow(a - 2 * b + c, 2) / 12 + pow(a - 4 * b + 3 * c, 2) / 4 + 1e-6 * b * b + 2e-24,
        13 * pow(b - 2 * c + d, 2) / 12 + pow(b - d, 2) / 4 + 1e-6 * c * c + 2e-24,
        13 * pow(c - 2 * d + e, 2) / 12 + pow(3 * c - 4 * d + e, 2) / 4 + 1e-6 * d * d + 2e-24};
    const double linear_weight[3] = {0.1, 0.6, 0.3};
    double sum = 0, weights = 0;
    for (int k = 0; k < 3; k++) {
        const double weight = linear_weight[k] * (1 + fabs(beta[0] - beta[2]) / beta[k]);
        sum += weight * slope[k];
        weights += weight;
    }
    return sum / weights;
}

struct slopes {
    double backward[3], forward[3];
};

static struct slopes slopes_of(const struct cell *cell)
{
    const int reach = cell->problem->scheme == SDPLS_SCHEME_WENO5 ? 3 : 1;
    struct slopes slopes = {{0}, {0}};
    for (int axis = 0; axis < cell->problem->dim; axis++) {
        double d[6] = {0}; /* d[2] is the difference across the lower face */
        for (int k = -reach; k < reach; k++)
            d[3 + k] = (phi_beside(cell, axis, k + 1) - phi_beside(cell, axis, k)) /
                       spacing(cell->problem, axis);
        slopes.backward[axis] = reach == 1 ? d[2] : weno(d[0], d[1], d[2], d[3], d[4]);
        slopes.forward[axis] = reach == 1 ? d[3] : weno(d[5], d[4], d[3], d[2], d[1]);
    }
    return slopes;
}

/* ---- The source ---- */

/* What it adds to |phi| in a stage. */
static double growth(const struct cell *cell, const struct slopes *slopes, double most_travel)
{
    const struct problem *problem = cell->problem;
    const double distance = fabs(*cell->phi), sign = copysign(1, *cell->phi);
    double s[3][3], gradient[3], centred = 0, upwind = 0, form = 0;
    const double lambda = 3 * strain(cell, s);
    bool is_flat = true;
    for (int a = 0; a < problem->dim; a++) {
        gradient[a] = (slopes->backward[a] + slopes->forward[a]) / 2;
        centred = hypot(centred, gradient[a]);
        upwind =
            hypot(upwind, fmax(fmax(sign * slopes->backward[a], -sign * slopes->forward[a]), 0));
        is_flat &= slopes->backward[a] == 0 && slopes->forward[a] == 0;
        for (int b = 0; b <= a; b++)
            form += (a == b ? 1 : 2) * s[a][b] * gradient[a] * gradient[b];
    }
    if (problem->source == SDPLS_SOURCE_BASIC) {
        const double beyond =
            problem->w2 > 0 ? fmax(distance - problem->w1, 0) / (problem->w2 - problem->w1) : 0;
        return cell->dt * distance * pow(1000, -beyond * beyond) * form / pow(centred + 1e-12, 2);
    }
    const struct lengths lengths = lengths_of(problem);
    const double stretching = cell->dt * distance * form / pow(fmax(centred, 0.5), 2);
    const double travel =
        fmin(cell->dt * distance * lambda, most_travel * fmin(distance, lengths.least_spacing));
    return fmin(stretching + (is_flat ? 0 : travel * (1 - upwind)),
                fmax(lengths.diagonal - distance, 0));
}

/* ---- A step ---- */

static double euler_step(const struct cell *cell, double most_travel)
{
    const struct slopes slopes = slopes_of(cell);
    double phi = *cell->phi;
    for (int axis = 0; axis < cell->problem->dim; axis++)
        phi -= cell->dt * (fmax(speed(cell, axis, 0), 0) * slopes.backward[axis] +
                           fmin(speed(cell, axis, 1), 0) * slopes.forward[axis]);
    if (cell->problem->source != NO_SOURCE)
        phi += copysign(1, *cell->phi) *
               fmax(growth(cell, &slopes, most_travel), -0.95 * fabs(*cell->phi));
    return phi;
}

/* A cell takes a new sign only from a face neighbour. Of the ghosts, only an angle's count. */
static double without_birth(const struct cell *cell, double start, double value)
{
    double nearest = *cell->phi;
    if ((value < 0) == (start < 0) || (value < 0) == (nearest < 0))
        return value;
    for (int way = 0; way < 2 * cell->problem->dim; way++) {
        const int offset = way % 2 ? 1 : -1, side = side_crossed(cell, way / 2, offset);
        if (side >= 0 && cell->problem->angles[side] == 0)
            continue;
        const double neighbour = phi_beside(cell, way / 2, offset);
        if ((neighbour < 0) == (value < 0))
            return value;
        nearest = fabs(neighbour) < fabs(nearest) ? neighbour : nearest;
    }
    return nearest;
}

void reference_step(const struct problem *problem, double *phi, double t, double dt)
{
    /* A stage blends phi at the start with an Euler step from the stage before. */
    static const struct {
        double time, weight;
    } methods[3][3] = {{{0, 1}}, {{0, 1}, {1, 0.5}}, {{0, 1}, {1, 0.25}, {0.5, 2.0 / 3}}};
    double most_travel = problem->stages == 2 ? 0.2 : 0.4;
    if (problem->stages == 1)
        most_travel = fmin(0.4, (1 - dt * reference_rate(problem, t)) / sqrt(problem->dim));

    const int64_t count = count_cells(problem);
    const size_t bytes = (size_t)count * sizeof *phi;
    double *start = memcpy(malloc(bytes), phi, bytes), *before = malloc(bytes);
    for (int stage = 0; stage < problem->stages; stage++) {
        const double time = t + methods[problem->stages - 1][stage].time * dt;
        const double weight = methods[problem->stages - 1][stage].weight;
        memcpy(before, phi, bytes);
        for (int64_t i = 0; i < count; i++) {
            const struct cell cell = cell_at(problem, before + i, i, time, dt);
            phi[i] = start[i] + weight * (euler_step(&cell, most_travel) - start[i]);
            if (problem->source == SDPLS_SOURCE_RESTORING)
                phi[i] = without_birth(&cell, start[i], phi[i]);
        }
    }
    free(start);
    free(before);
}
