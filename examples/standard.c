/* The standard tests of interface transport, in which a shape must come back as it started. */
#include "common/fail.h"
#include "driver/study.h"

#include <math.h>

static const double pi = 3.14159265358979323846;

static double square(double value)
{
    return value * value;
}

/* Runs the flow backward in the second half of the run. */
static double reversal(void *end, double t)
{
    return cos(pi * t / *(const double *)end);
}

static int vortex(void *user, double t, size_t n, const double *x, double *v)
{
    (void)user, (void)t;
    const double *y = x + n;
    for (size_t i = 0; i < n; i++) {
        v[i] = square(sin(pi * x[i])) * sin(2 * pi * y[i]);
        v[n + i] = -sin(2 * pi * x[i]) * square(sin(pi * y[i]));
    }
    return 0;
}

static int deformation(void *user, double t, size_t n, const double *x, double *v)
{
    (void)user, (void)t;
    for (size_t i = 0; i < n; i++) {
        double bump[3], wave[3];
        for (size_t a = 0; a < 3; a++) {
            bump[a] = square(sin(pi * x[a * n + i]));
            wave[a] = sin(2 * pi * x[a * n + i]);
        }
        v[i] = 2 * bump[0] * wave[1] * wave[2];
        v[n + i] = -wave[0] * bump[1] * wave[2];
        v[2 * n + i] = -wave[0] * wave[1] * bump[2];
    }
    return 0;
}

/* One turn about (0.5, 0.5) per unit of time. */
static int rotation(void *user, double t, size_t n, const double *x, double *v)
{
    (void)user, (void)t;
    const double *y = x + n;
    for (size_t i = 0; i < n; i++) {
        v[i] = -2 * pi * (y[i] - 0.5);
        v[n + i] = 2 * pi * (x[i] - 0.5);
    }
    return 0;
}

/* The signed distance from Zalesak's disk, whose centre is the origin here; x >= 0 by symmetry. */
static double slotted_disk_distance(double x, double y)
{
    const double radius = 0.15, half_width = 0.025, top = 0.1;
    const double mouth = -sqrt(square(radius) - square(half_width));
    double r = hypot(x, y);
    double to_flank = hypot(x - half_width, y - fmax(mouth, fmin(y, top)));
    double to_top = hypot(fmax(x - half_width, 0), y - top);
    bool faces_gap = y < 0 && x * radius < half_width * r;
    double distance = fmin(fmin(to_flank, to_top), faces_gap ? to_flank : fabs(r - radius));
    return r < radius && (x > half_width || y > top) ? -distance : distance;
}

static int slotted_disk(void *time, size_t n, const double *x, double *phi)
{
    double angle = 2 * pi * fmod(*(const double *)time, 1), c = cos(angle), s = sin(angle);
    for (size_t i = 0; i < n; i++) {
        double dx = x[i] - 0.5, dy = x[n + i] - 0.5;
        phi[i] = slotted_disk_distance(fabs(c * dx + s * dy), c * dy - s * dx - 0.25);
    }
    return 0;
}

/* Gives the shape and volume errors of phi, from its cell fractions and those of the exact end. */
static void compare_with_exact_end(const simulation *run, double *shape, double *volume)
{
    sdpls_field *exact, *exact_fraction, *fraction;
    check(sdpls_field_create(run->grid, &exact));
    check(sdpls_field_create(run->grid, &exact_fraction));
    check(sdpls_field_create(run->grid, &fraction));
    set_shape(run->problem, run->t, exact);
    check(sdpls_field_fraction(exact, exact_fraction));
    check(sdpls_field_fraction(run->phi, fraction));

    const double *wanted = field_values(exact_fraction), *got = field_values(fraction);
    double total = 0, misplaced = 0, gained = 0;
    for (int64_t cell = 0; cell < run->mesh.count; cell++) {
        /* Only y may be stretched. */
        const double *face = run->mesh.faces[1] + index_along(&run->mesh, cell, 1);
        const double height = face[1] - face[0];
        total += height * wanted[cell];
        misplaced += height * fabs(got[cell] - wanted[cell]);
        gained += height * (got[cell] - wanted[cell]);
    }
    if (total == 0)
        fail("%s cells are too few to see the shape", run->mesh.name);
    *shape = misplaced / total;
    *volume = fabs(gained) / total;

    sdpls_field_destroy(fraction);
    sdpls_field_destroy(exact_fraction);
    sdpls_field_destroy(exact);
}

static void measure_return(simulation *run, double errors[])
{
    while (simulation_advance(run))
        if (run->interval == INTERVALS / 2) {
            sdpls_status status = sdpls_field_gradient_error(run->phi, &errors[2], NULL);
            /* A coarse mesh can lose the whole shape, and the other errors still say so. */
            if (status == SDPLS_ERROR_NOT_FOUND)
                errors[2] = NAN;
            else
                check(status);
        }
    compare_with_exact_end(run, &errors[0], &errors[1]);
}

#define WALL SDPLS_BOUNDARY_WALL

static const problem problems[] = {
    {
        .name = "Reversed vortex",
        .dim = 2,
        .upper = {1, 1},
        .sides = {WALL, WALL, WALL, WALL},
        .centre = {0.5, 0.75},
        .radius = 0.15,
        .velocity = vortex,
        .factor = reversal,
        .end = 2,
        .cells = 256,
        .finest_study_cells = 512,
        .study_meshes = 4,
        .upwind_cfl = 0.5,
        .basic_cutoff = {0.05, 0.15},
    },
    {
        .name = "Zalesak's disk",
        .dim = 2,
        .upper = {1, 1},
        .shape = slotted_disk,
        .velocity = rotation,
        .end = 1,
        .cells = 100,
        .finest_study_cells = 400,
        .study_meshes = 3,
        .upwind_cfl = 0.5,
        .basic_cutoff = {0.05, 0.15},
    },
    {
        .name = "3D deformation",
        .dim = 3,
        .upper = {1, 1, 1},
        .sides = {WALL, WALL, WALL, WALL, WALL, WALL},
        .centre = {0.35, 0.35, 0.35},
        .radius = 0.15,
        .velocity = deformation,
        .factor = reversal,
        .end = 3,
        .cells = 64,
        .finest_study_cells = 128,
        .study_meshes = 3,
        .upwind_cfl = 0.5,
        .basic_cutoff = {0.05, 0.15},
    },
};

int main(int argc, char **argv)
{
    static const char summary[] =
        "Carries a shape away and back, and prints the errors of shape, volume and gradient.\n"
        "  vortex       a circle, wound up and unwound; by default 256x256 cells, T = 2\n"
        "  zalesak      a slotted disk, turned T times; 100x100 cells, T = 1\n"
        "  deformation  a sphere, drawn into a sheet and back; 64x64x64 cells, T = 3";
    static const error_measure measure = {
        "Relative errors of shape and volume at T; RMS of |grad phi| - 1 at the interface at T/2",
        {"shape", "volume", "gradient"},
        measure_return};

    int chosen = 0;
    const option_spec which = {"case", "vortex|zalesak|deformation", "default vortex", read_choice,
                               &chosen};
    settings settings = read_settings(argc, argv, summary, &which);
    complete_settings(&settings, &problems[chosen]);
    report_errors(&problems[chosen], &settings, &measure);
    return 0;
}
