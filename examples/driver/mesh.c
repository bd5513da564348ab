#include "mesh.h"

#include "common/fail.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

mesh mesh_of(const sdpls_grid *grid)
{
    mesh mesh = {.cells = {1, 1, 1}, .count = 1};
    check(sdpls_grid_get_dim(grid, &mesh.dim));
    check(sdpls_grid_get_extent(grid, mesh.cells, mesh.lower, mesh.upper, mesh.spacing));
    for (int axis = 0; axis < 3; axis++) {
        mesh.strides[axis] = mesh.count;
        mesh.count *= mesh.cells[axis];
    }
    for (int axis = 0; axis < mesh.dim; axis++) {
        size_t used = strlen(mesh.name);
        snprintf(mesh.name + used, sizeof mesh.name - used, "%s%" PRId64, axis > 0 ? "x" : "",
                 mesh.cells[axis]);
    }
    return mesh;
}

double slope_along(const mesh *mesh, const double *phi, int64_t cell, int axis)
{
    int64_t index = index_along(mesh, cell, axis), stride = mesh->strides[axis];
    int down = index > 0, up = index + 1 < mesh->cells[axis];
    return (phi[cell + up * stride] - phi[cell - down * stride]) /
           ((up + down) * mesh->spacing[axis]);
}

double *field_values(const sdpls_field *field)
{
    double *values = NULL;
    check(sdpls_field_get_data(field, &values, NULL));
    return values;
}
