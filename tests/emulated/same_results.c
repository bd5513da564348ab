/* Runs every kernel on small grids, and records the results or compares them with a record that
 * another processor made. Usage: same_results record FILE, or same_results compare FILE ISA */
#include <math.h>
#include <sdpls.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Of a result's largest magnitude. Processors differ in which products they fuse with sums, and a
 * curvature magnifies that by the square of the cells across the drop. */
#define TOLERANCE 1e-9

#define OK(call) ((call) == SDPLS_OK ? (void)0 : give_up(sdpls_last_error()))

/* Odd sizes leave a part of a vector at the end of each row. */
static const int64_t cells[] = {37, 22, 19};
static const double pi = 3.14159265358979323846, centre[] = {0.9, 0.13, 0.5}, radius = 0.31;

enum flow { FORMULA, SEPARABLE, FACES, CELLS, FLOWS };

static FILE *record;
static bool comparing;
static int results, failures;
static double worst;

static void give_up(const char *cause)
{
    fprintf(stderr, "same_results: %s\n", cause);
    exit(EXIT_FAILURE);
}

static void report(const char *what, int dim, const double *values, size_t count)
{
    results++;
    if (!comparing) {
        if (fwrite(values, sizeof *values, count, record) != count)
            give_up("cannot write the record");
        return;
    }
    double scale = 0, difference = 0;
    for (size_t i = 0; i < count; i++) {
        double expected = 0;
        if (fread(&expected, sizeof expected, 1, record) != 1)
            give_up("the record is too short");
        double gap = fabs(values[i] - expected);
        scale = fmax(scale, fabs(expected));
        difference = fmax(difference, isnan(gap) ? INFINITY : gap);
    }
    worst = fmax(worst, difference / scale);
    if (!(scale > 0 && difference <= TOLERANCE * scale)) {
        printf("FAIL: %s in %dD differs by %g of %g\n", what, dim, difference, scale);
        failures++;
    }
}

static void report_field(const char *what, int dim, const sdpls_field *field)
{
    double *values;
    OK(sdpls_field_get_data(field, &values, NULL));
    report(what, dim, values, (size_t)(cells[0] * cells[1] * (dim == 3 ? cells[2] : 1)));
}

/* A vortex along the wall y = 0, drifting in z. */
static double swirl(int axis, double x, double y)
{
    if (axis == 2)
        return 0.2 + 0.3 * y;
    return axis == 0 ? -sin(pi * x) * cos(pi * y) : cos(pi * x) * sin(pi * y);
}

static int swirl_at(void *dim, double t, size_t n, const double *x, double *out)
{
    for (int axis = 0; axis < *(int *)dim; axis++)
        for (size_t i = 0; i < n; i++)
            out[(size_t)axis * n + i] = (1 + t) * swirl(axis, x[i], x[n + i]);
    return 0;
}

static sdpls_velocity *new_velocity(sdpls_grid *grid, int *dim, enum flow flow)
{
    enum { ROW = 40 };
    static double planes[3][ROW * ROW];
    sdpls_velocity *velocity;
    if (flow == FORMULA || flow == SEPARABLE) {
        OK(sdpls_velocity_create_callback(*dim, swirl_at, NULL, dim, &velocity));
        if (flow == SEPARABLE)
            OK(sdpls_velocity_set_separable(velocity, NULL));
        return velocity;
    }
    double h[3];
    OK(sdpls_grid_get_extent(grid, NULL, NULL, NULL, h));
    OK(sdpls_velocity_create_arrays(grid, flow == FACES ? SDPLS_AT_FACES : SDPLS_AT_CELLS,
                                    &velocity));
    for (int axis = 0; axis < *dim; axis++) {
        double shift[3] = {0.5, 0.5, 0.5};
        shift[axis] = flow == FACES ? 0 : 0.5;
        for (int j = 0; j < ROW; j++)
            for (int i = 0; i < ROW; i++)
                planes[axis][j * ROW + i] =
                    swirl(axis, (i + shift[0]) * h[0], (j + shift[1]) * h[1]);
        OK(sdpls_velocity_set_component(velocity, axis, planes[axis], (ptrdiff_t[]){1, ROW, 0}));
    }
    return velocity;
}

static void transport(sdpls_grid *grid, int dim, sdpls_field *phi)
{
    static const char *const source_names[] = {"basic", "restoring", "no"};
    for (int run = 0; run < 2 * 3 * FLOWS; run++) {
        int scheme = run % 2, kind = run / 2 % 3, flow = run / 6, band = 5 * (flow % 2);
        sdpls_velocity *velocity = new_velocity(grid, &dim, (enum flow)flow);
        sdpls_source *source = NULL;
        sdpls_stepper *stepper;
        if (kind < 2)
            OK(sdpls_source_create((sdpls_source_kind)kind, &source));
        if (source && flow == SEPARABLE)
            OK(sdpls_source_set_cutoff(source, 0.05, 0.2));
        OK(sdpls_field_set_sphere(phi, centre, radius));
        OK(sdpls_stepper_create(phi, velocity, source, (sdpls_scheme)scheme, &stepper));
        OK(sdpls_stepper_set_band(stepper, band));
        OK(sdpls_stepper_step(stepper, 0, 0.01));

        char what[64];
        snprintf(what, sizeof what, "scheme %d with %s source, flow %d, band %d", scheme,
                 source_names[kind], flow, band);
        report_field(what, dim, phi);
        sdpls_stepper_destroy(stepper);
        sdpls_source_destroy(source);
        sdpls_velocity_destroy(velocity);
    }
}

static void geometry(sdpls_grid *grid, int dim, sdpls_field *phi, sdpls_field *const out[])
{
    double measures[6] = {0};
    OK(sdpls_field_set_sphere(phi, centre, radius));
    OK(sdpls_field_volume(phi, &measures[0]));
    OK(sdpls_field_area(phi, &measures[1]));
    OK(sdpls_field_gradient_error(phi, &measures[2], NULL));
    OK(sdpls_field_centroid(phi, &measures[3]));
    report("the measures", dim, measures, 6);
    OK(sdpls_field_fraction(phi, out[0]));
    report_field("the fraction", dim, out[0]);
    OK(sdpls_field_heaviside(phi, 0.1, out[0]));
    report_field("the smoothed step", dim, out[0]);
    OK(sdpls_field_delta(phi, 0.1, out[0]));
    report_field("the smoothed delta", dim, out[0]);
    OK(sdpls_field_crossing(phi, 1, out[0]));
    report_field("the crossing", dim, out[0]);
    OK(sdpls_field_normal(phi, out));
    for (int axis = 0; axis < dim; axis++)
        report_field("the normal", dim, out[axis]);
    OK(sdpls_grid_set_contact_angle(grid, SDPLS_SIDE_Y_LOWER, 1.9));
    OK(sdpls_field_curvature(phi, out[0]));
    report_field("the curvature", dim, out[0]);
    OK(sdpls_grid_clear_contact_angle(grid, SDPLS_SIDE_Y_LOWER));
    OK(sdpls_field_redistance(phi));
    report_field("the distance", dim, phi);
}

static const char *run_kernels(int dim)
{
    sdpls_grid *grid;
    sdpls_field *fields[4];
    const char *isa;
    OK(sdpls_grid_create(dim, cells, (double[]){0, 0, 0}, (double[]){2, 1, 1}, &grid));
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC));
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_UPPER, SDPLS_BOUNDARY_SYMMETRY));
    OK(sdpls_grid_get_instruction_set(grid, &isa));
    for (int i = 0; i < 4; i++)
        OK(sdpls_field_create(grid, &fields[i]));
    transport(grid, dim, fields[0]);
    geometry(grid, dim, fields[0], &fields[1]);
    for (int i = 0; i < 4; i++)
        sdpls_field_destroy(fields[i]);
    sdpls_grid_destroy(grid);
    return isa;
}

int main(int argc, char **argv)
{
    comparing = argc == 4 && strcmp(argv[1], "compare") == 0;
    if (!comparing && (argc != 3 || strcmp(argv[1], "record") != 0))
        give_up("usage: same_results record FILE, or same_results compare FILE ISA");
    record = fopen(argv[2], comparing ? "rb" : "wb");
    if (!record)
        give_up("cannot open the record");

    run_kernels(2);
    const char *isa = run_kernels(3);
    if (fclose(record) != 0)
        give_up("cannot finish the record");
    if (!comparing) {
        printf("%s kernels: %d results recorded\n", isa, results);
        return EXIT_SUCCESS;
    }
    printf("%s kernels: %d results differ by at most %.1e\n", isa, results, worst);
    if (strcmp(isa, argv[3]) != 0)
        give_up("those are not the kernels that this processor should get");
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
