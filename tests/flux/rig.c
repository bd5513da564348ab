#include "flux/rig.h"

#include "scenes/random.h"

struct rig open_stretched_rig(int dim, const int64_t cells[3], sdpls_boundary sides,
                              enum stretching kind, bool axisymmetric)
{
    struct rig rig = {.dim = dim, .cells.hi = {cells[0], cells[1], dim == 3 ? cells[2] : 1}};
    rig.grid = stretched_grid(dim, cells, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                              (enum stretching[]){kind, kind, kind}, kind == JUMPING_FACES ? 2 : 8);
    for (int side = 0; side < 2 * dim; side++)
        OK(sdpls_grid_set_boundary(rig.grid, (sdpls_side)side, rig.sides[side] = sides));
    if ((rig.axisymmetric = axisymmetric))
        OK(sdpls_grid_set_axisymmetric(rig.grid, 0));
    rig.phi = new_field(rig.grid);
    OK(sdpls_velocity_create_arrays(rig.grid, SDPLS_AT_FACES, &rig.velocity));
    for (int axis = 0; axis < dim; axis++) {
        rig.h[axis] = 1 / (double)cells[axis];
        rig.x[axis] = faces_of(rig.grid, axis);
        rig.faces[axis] = box_slice(rig.cells, axis, 0, cells[axis] + 1);
        rig.v[axis] = calloc((size_t)box_cells(rig.faces[axis]) + 1, sizeof(double));
        /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): the rig that is returned holds them */
        rig.flux[axis] = calloc((size_t)box_cells(rig.faces[axis]) + 1, sizeof(double));
        OK(sdpls_velocity_set_component(rig.velocity, axis, rig.v[axis], NULL));
    }
    return rig;
}

struct rig open_rig(int dim, const int64_t cells[3], sdpls_boundary sides)
{
    return open_stretched_rig(dim, cells, sides, EVEN_FACES, false);
}

void close_rig(struct rig *rig)
{
    for (int axis = 0; axis < 3; axis++) {
        free(rig->x[axis]);
        free(rig->v[axis]);
        free(rig->flux[axis]);
    }
    sdpls_velocity_destroy(rig->velocity);
    sdpls_field_destroy(rig->phi);
    sdpls_grid_destroy(rig->grid);
}

void face_centre(const struct rig *rig, int axis, const int64_t face[3], double x[3])
{
    for (int a = 0; a < 3; a++)
        x[a] = a < rig->dim ? (rig->x[a][face[a]] + rig->x[a][face[a] + (a != axis)]) / 2 : 0;
}

double size_of(const struct rig *rig, int axis, const int64_t index[3])
{
    double x[3], size = 1;
    face_centre(rig, axis, index, x);
    for (int a = 0; a < rig->dim; a++)
        if (a != axis)
            size *= rig->x[a][index[a] + 1] - rig->x[a][index[a]];
    return rig->axisymmetric ? size * x[0] : size;
}

void set_stream(const struct rig *rig, const double v[3])
{
    for (int axis = 0; axis < rig->dim; axis++)
        for (int64_t i = 0; i < box_cells(rig->faces[axis]); i++)
            rig->v[axis][i] = v[axis];
}

/* On the edge at the lower corner of a cell, in the plane of axes a and b. */
static double potential(const struct rig *rig, uint64_t seed, int a, int b, const int64_t edge[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const int64_t index = edge[axis] % rig->cells.hi[axis];
        if (rig->sides[0] == SDPLS_BOUNDARY_WALL && index == 0 && (axis == a || axis == b))
            return 0;
        seed = seed * 1009 + (uint64_t)(rig->sides[0] == SDPLS_BOUNDARY_OPEN ? edge[axis] : index);
    }
    seed = seed * 5 + (uint64_t)(a + b);
    return random_between(&seed, -1, 1) * (a < b ? 1 : -1);
}

void set_rough_flow(const struct rig *rig, double roughness, uint64_t *random)
{
    const uint64_t seed = random_bits(random);
    for (int a = 0; a < rig->dim; a++) {
        const double stream =
            rig->sides[0] == SDPLS_BOUNDARY_WALL ? 0 : random_between(random, -1, 1);
        double *v = rig->v[a];
        FOR_EACH_CELL (face, rig->faces[a]) {
            *v = stream;
            for (int b = 0; b < rig->dim; b++) {
                const int64_t next[3] = {face[0] + (b == 0), face[1] + (b == 1),
                                         face[2] + (b == 2)};
                const double area = size_of(rig, a, face);
                if (b != a && area > 0)
                    *v += roughness * pow(rig->h[0], rig->dim - 1) / area *
                          (potential(rig, seed, a, b, next) - potential(rig, seed, a, b, face));
            }
            v++;
        }
    }
}

void set_rough_shape(const struct rig *rig, int kind, uint64_t *random)
{
    double *phi = values_of(rig->phi);
    OK(sdpls_field_set_sphere(rig->phi, (double[]){0.2, 0.45, 0.6}, 0.35));
    FOR_EACH_CELL (cell, rig->cells) {
        const double noise = random_between(random, -1, 1);
        const double wave = sin(1.1 * (double)cell[0] + 0.7 * (double)(cell[1] - cell[2]));
        const double values[ROUGH_SHAPES] = {[NOISE] = noise,
                                             [STEPS] = round(1.5 * noise),
                                             [WILD_MAGNITUDES] =
                                                 noise * pow(10, random_between(random, -290, 290)),
                                             [SHEETS] = fabs(wave) - 0.4,
                                             [NOISY_BALL] = *phi + 0.3 * rig->h[0] * noise};
        *phi++ = values[kind];
    }
}

/* The values on a cell's lower and upper face, times their areas over its volume. */
static void face_pair(const struct rig *rig, double *const arrays[3], int axis,
                      const int64_t cell[3], double pair[2])
{
    int64_t face[3] = {cell[0], cell[1], cell[2]};
    for (int upper = 0; upper < 2; upper++, face[axis]++)
        pair[upper] = arrays[axis][offset_in(rig->faces[axis], face)] * size_of(rig, axis, face) /
                      size_of(rig, -1, cell);
}

double largest_step(const struct rig *rig)
{
    double fastest = 0;
    FOR_EACH_CELL (cell, rig->cells) {
        double rate = 0, v[2];
        for (int axis = 0; axis < rig->dim; axis++) {
            face_pair(rig, rig->v, axis, cell, v);
            rate += (fabs(v[0]) + fabs(v[1])) / 2;
        }
        fastest = fmax(fastest, rate);
    }
    return 0.5 / fastest;
}

sdpls_field *moved_fraction(const struct rig *rig, double dt)
{
    sdpls_field *moved = new_field(rig->grid);
    OK(sdpls_field_fraction(rig->phi, moved));
    OK(sdpls_field_fluxes(rig->phi, rig->velocity, dt, rig->flux, NULL));
    double *alpha = values_of(moved), flux[2];
    FOR_EACH_CELL (cell, rig->cells) {
        for (int axis = 0; axis < rig->dim; axis++) {
            face_pair(rig, rig->flux, axis, cell, flux);
            *alpha -= dt * (flux[1] - flux[0]);
        }
        alpha++;
    }
    return moved;
}
