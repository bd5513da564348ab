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

/* By central differences, one-sided at the sides. */
static void compute_gradient_norm(const mesh *mesh, const double *phi, double *norm)
{
    for (int64_t cell = 0; cell < mesh->count; cell++) {
        double sum = 0;
        for (int axis = 0; axis < mesh->dim; axis++) {
            int64_t index = index_along(mesh, cell, axis), stride = mesh->strides[axis];
            int down = index > 0, up = index + 1 < mesh->cells[axis];
            double slope = (phi[cell + up * stride] - phi[cell - down * stride]) /
                           ((up + down) * mesh->spacing[axis]);
            sum += slope * slope;
        }
        norm[cell] = sqrt(sum);
    }
}

void frames_write(frames *frames, int number, double t)
{
    const double *phi = field_values(frames->phi);
    compute_gradient_norm(&frames->mesh, phi, field_values(frames->gradient_norm));
    check(sdpls_vtk_write_frame(frames->vtk, path_of("%s/phi.pvd", frames->folder).text, t));
    write_surface(path_of("%s/interface-%02d.csv", frames->folder, number).text, &frames->mesh,
                  phi);
}

void frames_write_table(const frames *frames)
{
    const mesh *mesh = &frames->mesh;
    const double *phi = field_values(frames->phi), *norm = field_values(frames->gradient_norm);
    csv_file csv = csv_open(path_of("%s/field.csv", frames->folder).text, "x,y,phi,gradient_norm");
    for (int64_t j = 0, cell = 0; j < mesh->cells[1]; j++) {
        for (int64_t i = 0; i < mesh->cells[0]; i++, cell++)
            csv_row(&csv, (double[]){centre_along(mesh, i, 0), centre_along(mesh, j, 1), phi[cell],
                                     norm[cell]});
        csv_gap(&csv);
    }
    csv_close(&csv);
}

void frames_destroy(frames *frames)
{
    sdpls_vtk_destroy(frames->vtk);
    sdpls_field_destroy(frames->gradient_norm);
}
