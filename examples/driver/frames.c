#include "frames.h"

#include "common/fail.h"
#include "common/output.h"
#include "surface.h"

#include <math.h>

frames frames_create(sdpls_grid *grid, sdpls_field *phi, const char *folder)
{
    frames frames = {.folder = folder, .phi = phi, .mesh = mesh_of(grid)};
    check(sdpls_field_create(grid, &frames.gradient_norm));
    check(sdpls_vtk_create(grid, &frames.vtk));
    check(sdpls_vtk_add_field(frames.vtk, "phi", phi));
    check(sdpls_vtk_add_field(frames.vtk, "gradient_norm", frames.gradient_norm));
    return frames;
}

static void compute_gradient_norm(const mesh *mesh, const double *phi, double *norm)
{
    for (int64_t cell = 0; cell < mesh->count; cell++) {
        double sum = 0;
        for (int axis = 0; axis < mesh->dim; axis++) {
            double slope = slope_along(mesh, phi, cell, axis);
            sum += slope * slope;
        }
        norm[cell] = sqrt(sum);
    }
}

static void write_table(const char *path, const mesh *mesh, const double *phi, const double *norm)
{
    enum { MOST_COLUMNS = 256 };
    int64_t skip = (mesh->cells[0] + MOST_COLUMNS - 1) / MOST_COLUMNS;
    csv_file csv = csv_open(path, "x,y,phi,gradient_norm");
    for (int64_t j = 0; j < mesh->cells[1]; j += skip) {
        for (int64_t i = 0; i < mesh->cells[0]; i += skip) {
            int64_t cell = i + j * mesh->strides[1];
            csv_row(&csv, (double[]){centre_along(mesh, i, 0), centre_along(mesh, j, 1), phi[cell],
                                     norm[cell]});
        }
        csv_gap(&csv);
    }
    csv_close(&csv);
}

void frames_write(frames *frames, int number, double t)
{
    const char *folder = frames->folder;
    const mesh *mesh = &frames->mesh;
    double *phi = field_values(frames->phi), *norm = field_values(frames->gradient_norm);
    compute_gradient_norm(mesh, phi, norm);
    check(sdpls_vtk_write_frame(frames->vtk, path_of("%s/phi.pvd", folder).text, t));
    write_surface(path_of("%s/interface-%02d.csv", folder, number).text, mesh, phi);
    if (mesh->dim == 2)
        write_table(path_of("%s/field-%02d.csv", folder, number).text, mesh, phi, norm);
}

void frames_destroy(frames *frames)
{
    mesh_destroy(&frames->mesh);
    sdpls_vtk_destroy(frames->vtk);
    sdpls_field_destroy(frames->gradient_norm);
}
