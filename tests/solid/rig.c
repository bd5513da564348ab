#include "solid/rig.h"

#include <stdio.h>

struct rig rig_on(sdpls_grid *grid)
{
    struct rig rig = {grid, new_field(grid), new_field(grid), new_field(grid), 0, cell_count(grid)};
    OK(sdpls_grid_get_dim(grid, &rig.dim));
    return rig;
}

void rig_free(struct rig *rig)
{
    sdpls_field_destroy(rig->solid);
    sdpls_field_destroy(rig->phi);
    sdpls_field_destroy(rig->out);
    sdpls_grid_destroy(rig->grid);
}

sdpls_grid *box_of(int dim, int64_t nx, int64_t ny, int64_t nz)
{
    sdpls_grid *grid;
    OK(sdpls_grid_create(dim, (int64_t[]){nx, ny, nz}, (double[3]){0},
                         (double[]){(double)nx, (double)ny, (double)nz}, &grid));
    return grid;
}

sdpls_grid *stretched_square(int64_t cells)
{
    double x[257], y[257];
    ck_assert_int_le(cells, 256);
    for (int64_t i = 0; i <= cells; i++) {
        x[i] = exp2((double)i / (double)cells) - 1;
        y[cells - i] = 1 - x[i];
    }
    sdpls_grid *grid;
    OK(sdpls_grid_create_rectilinear(2, (int64_t[]){cells, cells}, (const double *[]){x, y},
                                     &grid));
    return grid;
}

void set_cap(struct rig *rig, const double foot[3], const double normal[3], double radius,
             double angle)
{
    double centre[3];
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = foot[axis] - radius * cos(angle) * normal[axis];
    OK(sdpls_field_set_plane(rig->solid, foot, normal));
    OK(sdpls_field_set_sphere(rig->phi, centre, radius));
}

void spoil_buried(struct rig *rig, double value)
{
    double *phi = values_of(rig->phi);
    const double *solid = values_of(rig->solid);
    for (size_t i = 0; i < rig->count; i++)
        if (solid[i] < 0)
            phi[i] = value;
}

double volume_of(const sdpls_field *phi)
{
    double volume;
    OK(sdpls_field_volume(phi, &volume));
    return volume;
}

double angle_error(const sdpls_field *phi, double angle)
{
    double angles[2000], error = 0;
    size_t count;
    OK(sdpls_field_solid_contact_points(phi, 2000, NULL, angles, &count));
    ck_assert(count > 0 && count <= 2000);
    for (size_t i = 0; i < count; i++)
        error = fmax(error, fabs(angles[i] - angle));
    return error;
}

sdpls_stepper *stepper_of(sdpls_field *phi, sdpls_velocity *velocity, int band)
{
    sdpls_source *source;
    sdpls_stepper *stepper;
    OK(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    OK(sdpls_stepper_create(phi, velocity, source, SDPLS_SCHEME_WENO5, &stepper));
    OK(sdpls_stepper_set_band(stepper, band));
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    return stepper;
}

sdpls_velocity *steady(int dim, sdpls_velocity_fn formula, void *user)
{
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_callback(dim, formula, NULL, user, &velocity));
    OK(sdpls_velocity_set_separable(velocity, NULL));
    return velocity;
}

double figure(const char *name, double setting, double value)
{
    if (getenv("SDPLS_FIGURES")) {
        printf(isnan(value) ? "%s %g\n" : "%s %g: %.2e\n", name, setting, value);
        (void)fflush(stdout);
    }
    return value;
}
