#include "mesh.h"

#include "common/fail.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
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
        mesh.faces[axis] = allocate((size_t)mesh.cells[axis] + 1, sizeof(double));
        check(sdpls_grid_get_faces(grid, axis, mesh.faces[axis]));
        size_t used = strlen(mesh.name);
        snprintf(mesh.name + used, sizeof mesh.name - used, "%s%" PRId64, axis > 0 ? "x" : "",
                 mesh.cells[axis]);
    }
    return mesh;
}

void mesh_destroy(mesh *mesh)
{
    for (int axis = 0; axis < 3; axis++)
        free(mesh->faces[axis]);
}

double slope_along(const mesh *mesh, const double *phi, int64_t cell, int axis)
{
    int64_t index = index_along(mesh, cell, axis), stride = mesh->strides[axis];
    int down = index > 0, up = index + 1 < mesh->cells[axis];
    if (!up && !down)
        return 0;
    return (phi[cell + up * stride] - phi[cell - down * stride]) /
           (centre_along(mesh, index + up, axis) - centre_along(mesh, index - down, axis));
}

double *field_values(const sdpls_field *field)
{
    double *values = NULL;
    check(sdpls_field_get_data(field, &values, NULL));
    return values;
}
