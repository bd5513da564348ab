/* Turns an STL file into a signed distance, on a grid that just holds it. */
#include "common/fail.h"
#include "common/options.h"
#include "stl/read.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Cubic cells, of which `count` span the mesh's longest side, with a margin of some more. */
static sdpls_grid *grid_around(triangle_list mesh, int count)
{
    enum { MARGIN = 4 };
    double lower[3], upper[3], longest = 0;
    int64_t cells[3];
    for (size_t axis = 0; axis < 3; axis++) {
        lower[axis] = upper[axis] = mesh.corners[axis];
        for (size_t i = axis; i < 9 * mesh.count; i += 3) {
            if (!isfinite(mesh.corners[i]))
                fail("triangle %zu, counted from 0, has a coordinate that is not finite", i / 9);
            lower[axis] = fmin(lower[axis], mesh.corners[i]);
            upper[axis] = fmax(upper[axis], mesh.corners[i]);
        }
        longest = fmax(longest, upper[axis] - lower[axis]);
    }
    const double spacing = (longest > 0 ? longest : 1) / count;
    for (int axis = 0; axis < 3; axis++) {
        cells[axis] = (int64_t)round((upper[axis] - lower[axis]) / spacing) + 2 * MARGIN;
        lower[axis] -= MARGIN * spacing;
        upper[axis] = lower[axis] + (double)cells[axis] * spacing;
    }
    sdpls_grid *grid;
    check(sdpls_grid_create(3, cells, lower, upper, &grid));
    return grid;
}

static void write_distance(sdpls_grid *grid, sdpls_field *phi, const char *path)
{
    sdpls_vtk *vtk;
    check(sdpls_vtk_create(grid, &vtk));
    check(sdpls_vtk_add_field(vtk, "phi", phi));
    check(sdpls_vtk_write(vtk, path));
    sdpls_vtk_destroy(vtk);
}

int main(int argc, char **argv)
{
    const char *path = NULL, *out = NULL;
    int cells = 64;
    const option_spec options[] = {
        {"file", "FILE", "the STL file, binary or ASCII", read_text, &path},
        {"cells", "N", "cells along the mesh's longest side (64)", read_count, &cells},
        {"out", "FILE.vti", "write the distance for ParaView", read_text, &out},
        {0}};
    parse_options(argc, argv, "Computes the signed distance from a closed mesh.", options);
    if (!path)
        fail("name an STL file with --file");
    if (cells == 0)
        fail("--cells must be at least 1");

    const triangle_list mesh = read_stl(path);
    sdpls_grid *grid = grid_around(mesh, cells);
    sdpls_field *phi;
    check(sdpls_field_create(grid, &phi));
    check(sdpls_field_set_mesh(phi, 3 * mesh.count, mesh.corners, mesh.count, NULL));

    double volume, area;
    check(sdpls_field_volume(phi, &volume));
    check(sdpls_field_area(phi, &area));
    printf("%zu triangles: volume %.5g, area %.5g\n", mesh.count, volume, area);
    if (out)
        write_distance(grid, phi, out);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
    free(mesh.corners);
    return 0;
}
