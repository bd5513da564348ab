/* Ice grows around a cold pipe into water at its melting point, as fast as the latent heat is
 * conducted away:
 *
 *     T_t = div grad T in the ice;   T = 0 and F = grad T . n on the interface.
 *
 * For a line sink of heat, R = S sqrt(t) and T is a function of r / sqrt(t) (Paterson, 1952). */
#include "common/fail.h"
#include "common/options.h"
#include "common/output.h"
#include "crystal/heat.h"

#include <math.h>
#include <stdlib.h>

static const double growth = 1; /* S */
static const double size = 2.5, pipe_radius = 0.3, start = 1;
enum { RECORDS = 12 };

/* The exponential integral E1(x) plus Euler's constant, for x up to about 5. */
static double exponential_integral(double x)
{
    double sum = -log(x), term = -1;
    for (int k = 1; k < 30; k++) {
        term *= -x / k;
        sum += term / k;
    }
    return sum;
}

static double exact_temperature(double r, double t)
{
    const double front = growth * growth / 4, x = fmin(r * r / (4 * t), front);
    return front * exp(front) * (exponential_integral(front) - exponential_integral(x));
}

static void set_exact_temperature(const conductor *ice, double t, double within)
{
    for (int cell = 0; cell < ice->cells * ice->cells; cell++)
        if (radius_of_cell(ice, cell) <= within)
            ice->temperature[cell] = exact_temperature(radius_of_cell(ice, cell), t);
}

typedef struct {
    sdpls_grid *grid;
    sdpls_field *phi, *temperature, *speed, *normal[2];
    sdpls_stepper *stepper;
    conductor ice;
} crystal;

static double *values_of(const sdpls_field *field)
{
    double *values;
    check(sdpls_field_get_data(field, &values, NULL));
    return values;
}

static int at_rest(void *user, double t, size_t n, const double *x, double *v)
{
    (void)user, (void)t, (void)x;
    for (size_t i = 0; i < 2 * n; i++)
        v[i] = 0;
    return 0;
}

static crystal create_crystal(int cells)
{
    crystal run;
    check(sdpls_grid_create(2, (int64_t[]){cells, cells}, (double[]){0, 0}, (double[]){size, size},
                            &run.grid));
    check(sdpls_grid_set_boundary(run.grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_SYMMETRY));
    check(sdpls_grid_set_boundary(run.grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_SYMMETRY));
    sdpls_field **fields[] = {&run.phi, &run.temperature, &run.speed, &run.normal[0],
                              &run.normal[1]};
    for (int i = 0; i < 5; i++)
        check(sdpls_field_create(run.grid, fields[i]));
    check(sdpls_field_set_sphere(run.phi, (double[]){0, 0}, growth * sqrt(start)));

    sdpls_velocity *velocity;
    sdpls_source *source;
    check(sdpls_velocity_create_callback(2, at_rest, NULL, NULL, &velocity));
    check(sdpls_velocity_set_separable(velocity, NULL));
    check(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    check(sdpls_stepper_create(run.phi, velocity, source, SDPLS_SCHEME_WENO5, &run.stepper));
    check(sdpls_stepper_set_band(run.stepper, 8));
    check(sdpls_stepper_set_normal_speed(run.stepper, run.speed));
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);

    run.ice = (conductor){.cells = cells,
                          .h = size / cells,
                          .pipe = pipe_radius,
                          .phi = values_of(run.phi),
                          .temperature = values_of(run.temperature),
                          .before = allocate((size_t)cells * (size_t)cells, sizeof(double))};
    set_exact_temperature(&run.ice, start, size);
    return run;
}

static void destroy_crystal(crystal *run)
{
    free(run->ice.before);
    sdpls_stepper_destroy(run->stepper);
    sdpls_field *fields[] = {run->phi, run->temperature, run->speed, run->normal[0],
                             run->normal[1]};
    for (int i = 0; i < 5; i++)
        sdpls_field_destroy(fields[i]);
    sdpls_grid_destroy(run->grid);
}

static void take_step(const crystal *run, double t, double dt)
{
    double *const normal[] = {values_of(run->normal[0]), values_of(run->normal[1])};
    check(sdpls_field_normal(run->phi, run->normal));
    find_heat_flux(&run->ice, normal, values_of(run->speed));
    check(sdpls_field_extend(run->phi, SDPLS_PHASE_INSIDE, run->speed));
    /* The cells that freeze in this step need a temperature to start from. */
    check(sdpls_field_extend(run->phi, SDPLS_PHASE_INSIDE, run->temperature));
    check(sdpls_stepper_advance(run->stepper, t, t + dt));
    set_exact_temperature(&run->ice, t + dt, pipe_radius);
    conduct_heat(&run->ice, dt);
}

/* The least and the greatest distance of the interface from the centre. */
static void measure_radii(const conductor *ice, double radii[2])
{
    radii[0] = INFINITY;
    radii[1] = 0;
    for (int cell = 0; cell < ice->cells * ice->cells; cell++)
        if (fabs(ice->phi[cell]) < ice->h / 2) {
            radii[0] = fmin(radii[0], radius_of_cell(ice, cell) - ice->phi[cell]);
            radii[1] = fmax(radii[1], radius_of_cell(ice, cell) - ice->phi[cell]);
        }
}

static void write_cells(const conductor *ice, double t, const char *folder)
{
    csv_file csv = csv_open(path_of("%s/cells.csv", folder).text, "x,y,phi,temperature,exact");
    for (int j = 0, cell = 0; j < ice->cells; j++) {
        for (int i = 0; i < ice->cells; i++, cell++)
            csv_row(&csv, (double[]){(i + 0.5) * ice->h, (j + 0.5) * ice->h, ice->phi[cell],
                                     ice->phi[cell] < 0 ? ice->temperature[cell] : 0,
                                     exact_temperature(radius_of_cell(ice, cell), t)});
        csv_gap(&csv);
    }
    csv_close(&csv);
}

int main(int argc, char **argv)
{
    const char *folder = "crystal";
    int cells = 40;
    double end = 4, radii[2];
    const option_spec options[] = {
        {"cells", "N", "cells along each axis, 20 to 1024 (40)", read_count, &cells},
        {"end", "T", "the last time, from 1 to 5 (4)", read_positive, &end},
        {"out", "FOLDER", "where the tables go (crystal)", read_text, &folder},
        {0}};
    parse_options(argc, argv, "Grows ice around a cold pipe, from t = 1 and R = 1 on.", options);
    if (cells < 20 || cells > 1024)
        fail("--cells must be from 20 to 1024");
    if (end < start || end > 5)
        fail("--end must be from 1 to 5, so that the crystal stays in the box");

    make_folder(folder);
    crystal run = create_crystal(cells);
    csv_file history = csv_open(path_of("%s/history.csv", folder).text, "t,least,greatest,exact");
    const double interval = (end - start) / RECORDS;
    const int steps = (int)ceil(interval / (run.ice.h * run.ice.h));
    for (int record = 0; record <= RECORDS; record++) {
        const double t = start + record * interval;
        measure_radii(&run.ice, radii);
        csv_row(&history, (double[]){t, radii[0], radii[1], growth * sqrt(t)});
        for (int step = 0; record < RECORDS && step < steps; step++)
            take_step(&run, t + step * interval / steps, interval / steps);
    }
    csv_close(&history);
    write_cells(&run.ice, end, folder);

    const double exact = growth * sqrt(end), error = fmax(exact - radii[0], radii[1] - exact);
    printf("Ice on a pipe, %d^2 cells: radius %.5f to %.5f (exact %.5f); error %.2e, or %.3f h\n",
           cells, radii[0], radii[1], exact, error, error / run.ice.h);
    destroy_crystal(&run);
    return 0;
}
