#include "support/faces.h"

static double relative_width(enum stretching kind, double ratio, int64_t cells, int64_t index)
{
    const double angle = acos(-1) * ((double)index + 0.5) / (double)cells;
    switch (kind) {
    case SMOOTH_FACES:
        return ratio + 1 + (ratio - 1) * cos(2 * angle);
    case SMOOTH_WALL_FACES:
        return ratio + 1 - (ratio - 1) * cos(angle);
    case GEOMETRIC_FACES:
        return index == 0 ? 1 : pow(ratio, (double)index / (double)(cells - 1));
    case JUMPING_FACES:
        return index < cells / 2 ? 1 : ratio;
    default:
        return 1;
    }
}

void make_faces(enum stretching kind, double ratio, int64_t cells, double lower, double upper,
                double faces[])
{
    faces[0] = 0;
    for (int64_t i = 0; i < cells; i++)
        faces[i + 1] = faces[i] + relative_width(kind, ratio, cells, i);
    for (int64_t i = 0; i < cells; i++)
        faces[i] = lower + (upper - lower) * (faces[i] / faces[cells]);
    faces[cells] = upper;
}

static double *room_for_faces(int64_t cells)
{
    double *faces = calloc((size_t)cells + 1, sizeof *faces);
    if (!faces)
        abort();
    return faces;
}

sdpls_grid *stretched_grid(int dim, const int64_t cells[], const double lower[],
                           const double upper[], const enum stretching kinds[], double ratio)
{
    double *faces[3] = {NULL};
    for (int axis = 0; axis < dim; axis++) {
        faces[axis] = room_for_faces(cells[axis]);
        make_faces(kinds[axis], ratio, cells[axis], lower[axis], upper[axis], faces[axis]);
    }
    sdpls_grid *grid;
    OK(sdpls_grid_create_rectilinear(dim, cells, (const double *const *)faces, &grid));
    for (int axis = 0; axis < dim; axis++)
        free(faces[axis]);
    return grid;
}

sdpls_grid *stretched_unit_grid(int dim, int64_t cells, enum stretching kind, double ratio)
{
    return stretched_grid(dim, (int64_t[]){cells, cells, cells}, (double[]){0, 0, 0},
                          (double[]){1, 1, 1}, (enum stretching[]){kind, kind, kind}, ratio);
}

double *faces_of(const sdpls_grid *grid, int axis)
{
    int64_t cells[3];
    OK(sdpls_grid_get_extent(grid, cells, NULL, NULL, NULL));
    double *faces = room_for_faces(cells[axis]);
    OK(sdpls_grid_get_faces(grid, axis, faces));
    return faces;
}
