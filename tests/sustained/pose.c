#include "sustained/pose.h"

bool nth_pose(int index, struct pose *pose)
{
    static const struct pose poses[] = {
        {2, 64, 0, {0, 1}, {false, false}}, {2, 64, 8, {1, 0}, {true, true}},
        {2, 128, 0, {1, 0}, {false, true}}, {2, 128, 8, {0, 1}, {true, false}},
        {3, 64, 0, {2, 0}, {true, false}},  {3, 64, 8, {1, 2}, {false, true}}};
    if (index >= (tests_are_long() ? (int)(sizeof poses / sizeof *poses) : 2))
        return false;
    *pose = poses[index];
    return true;
}

void case_point(const struct pose *pose, const double *x, size_t stride, double point[2])
{
    for (int a = 0; a < 2; a++) {
        const double coordinate = x[(size_t)pose->axis[a] * stride];
        point[a] = pose->mirrored[a] ? 1 - coordinate : coordinate;
    }
}

sdpls_side posed_side(const struct pose *pose, sdpls_side side)
{
    const int a = (int)side / 2;
    return (sdpls_side)(2 * pose->axis[a] + ((int)side % 2 != pose->mirrored[a]));
}

struct posed_function {
    const struct pose *pose;
    plane_function function;
};

static int face_velocity(void *user, double t, size_t n, const double *x, double *out)
{
    const struct posed_function *psi = user;
    const struct pose *pose = psi->pose;
    const double half = 0.5 / pose->cells;
    (void)t;
    for (size_t i = 0; i < n; i++) {
        double p[2];
        case_point(pose, x + i, n, p);
        const double flux[2] = {psi->function(p[0], p[1] + half) - psi->function(p[0], p[1] - half),
                                psi->function(p[0] - half, p[1]) -
                                    psi->function(p[0] + half, p[1])};
        for (int a = 0; a < 2; a++)
            out[(size_t)pose->axis[a] * n + i] =
                (pose->mirrored[a] ? -1 : 1) * flux[a] * pose->cells;
    }
    return 0;
}

static int cell_values(void *user, size_t n, const double *x, double *out)
{
    const struct posed_function *phi = user;
    for (size_t i = 0; i < n; i++) {
        double p[2];
        case_point(phi->pose, x + i, n, p);
        out[i] = phi->function(p[0], p[1]);
    }
    return 0;
}

struct posed_run start_posed(struct pose pose, sdpls_boundary sides, plane_function psi,
                             plane_function phi)
{
    const int third = 3 - pose.axis[0] - pose.axis[1];
    int64_t cells[3] = {pose.cells, pose.cells, pose.cells};
    double upper[3] = {1, 1, 1};
    cells[third] = 6;
    upper[third] = 6.0 / pose.cells;
    sdpls_grid *grid;
    OK(sdpls_grid_create(pose.dim, cells, (double[3]){0}, upper, &grid));
    set_all_sides(grid, sides);
    if (pose.dim == 3)
        OK(sdpls_grid_set_boundary(grid, (sdpls_side)(2 * third), SDPLS_BOUNDARY_PERIODIC));
    struct posed_run run = {.pose = pose};
    run.arrays =
        sample_arrays(grid, SDPLS_AT_FACES, face_velocity, &(struct posed_function){&pose, psi});
    run.rig = default_rig(grid, run.arrays.velocity);
    OK(sdpls_stepper_set_band(run.rig.stepper, pose.band));
    OK(sdpls_field_fill(run.rig.phi, cell_values, &(struct posed_function){&pose, phi}));
    return run;
}

void free_posed(struct posed_run *run)
{
    free_rig(&run->rig);
    free_arrays(&run->arrays);
}

double slope_error(const struct rig *rig)
{
    double largest;
    OK(sdpls_field_gradient_error(rig->phi, NULL, &largest));
    return largest;
}

double largest_magnitude(const struct rig *rig)
{
    double largest = 0;
    for (size_t i = 0; i < rig->count; i++)
        largest = fmax(largest, fabs(rig->values[i]));
    return largest;
}

int count_drops(const struct rig *rig)
{
    int64_t cells[3] = {1, 1, 1};
    OK(sdpls_grid_get_extent(rig->grid, cells, NULL, NULL, NULL));
    bool *seen = calloc(rig->count, sizeof *seen);
    int64_t *stack = malloc(rig->count * sizeof *stack);
    int drops = 0;
    for (size_t seed = 0; seed < rig->count; seed++) {
        if (seen[seed] || rig->values[seed] >= 0)
            continue;
        size_t height = 0;
        drops++;
        seen[seed] = true;
        stack[height++] = (int64_t)seed;
        while (height > 0) {
            const int64_t cell = stack[--height];
            for (int way = 0; way < 27; way++) {
                const int64_t i = cell % cells[0] + way % 3 - 1,
                              j = cell / cells[0] % cells[1] + way / 3 % 3 - 1,
                              k = cell / cells[0] / cells[1] + way / 9 - 1;
                const int64_t next = i + cells[0] * (j + cells[1] * k);
                if (i < 0 || j < 0 || k < 0 || i >= cells[0] || j >= cells[1] || k >= cells[2] ||
                    seen[next] || rig->values[next] >= 0)
                    continue;
                seen[next] = true;
                stack[height++] = next;
            }
        }
    }
    free(stack);
    free(seen);
    return drops;
}
