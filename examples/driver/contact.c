#include "contact.h"

#include "common/fail.h"
#include "common/output.h"
#include "exact.h"
#include "study.h"

#include <math.h>

static csv_file open_history(const simulation *run, const char *name, const char *last_column)
{
    return csv_open(
        path_of("%s/%s", run->settings.out, name).text,
        path_of("t,x,y,%sangle_degrees,curvature,%s", run->mesh.dim == 3 ? "z," : "", last_column)
            .text);
}

static void write_history_row(csv_file *csv, int dim, double t, const contact_point *point)
{
    double row[7] = {t, point->x[0], point->x[1], point->x[2]};
    row[dim + 1] = point->degrees;
    row[dim + 2] = point->curvature;
    row[dim + 3] = point->gradient_norm;
    csv_row(csv, row);
}

/* At ten times as many moments as the run measures, for smooth curves. */
static void write_exact_history(const simulation *run)
{
    enum { ROWS = 10 * INTERVALS };
    exact_path path = exact_start(run->problem, run->settings.end);
    csv_file csv = open_history(run, "exact.csv", "gradient_norm_without_source");
    for (int row = 0; row <= ROWS; row++) {
        contact_point point = exact_advance(&path, run->settings.end * row / ROWS);
        write_history_row(&csv, run->mesh.dim, path.t, &point);
    }
    csv_close(&csv);
}

static contact_point find_contact_point(const simulation *run, const double near[3])
{
    for (int axis = 0; axis < run->mesh.dim; axis++)
        if (!(near[axis] >= run->mesh.lower[axis] && near[axis] <= run->mesh.upper[axis]))
            fail("the exact contact point has left the box by t = %g; choose an earlier --end",
                 run->t);
    contact_point point = {0};
    double radians;
    check(sdpls_field_contact_point(run->phi, SDPLS_SIDE_Y_LOWER, near, point.x, &radians,
                                    &point.curvature, &point.gradient_norm));
    point.degrees = to_degrees(radians);
    return point;
}

static void keep_largest_errors(const contact_point *found, const contact_point *exact,
                                double largest[])
{
    const double errors[] = {hypot(found->x[0] - exact->x[0], found->x[2] - exact->x[2]),
                             found->degrees - exact->degrees, found->curvature - exact->curvature,
                             found->gradient_norm - 1};
    for (int i = 0; i < 4; i++)
        if (fabs(errors[i]) > largest[i] || isnan(errors[i]))
            largest[i] = fabs(errors[i]);
}

static void measure_contact_point(simulation *run, double errors[])
{
    contact_point found[INTERVALS + 1];
    double times[INTERVALS + 1];
    exact_path path = exact_start(run->problem, run->settings.end);
    do {
        contact_point exact = exact_advance(&path, run->t);
        times[run->interval] = run->t;
        found[run->interval] = find_contact_point(run, exact.x);
        keep_largest_errors(&found[run->interval], &exact, errors);
    } while (simulation_advance(run));

    if (!run->settings.out)
        return;
    csv_file csv = open_history(run, "contact.csv", "gradient_norm");
    for (int row = 0; row <= INTERVALS; row++)
        write_history_row(&csv, run->mesh.dim, times[row], &found[row]);
    csv_close(&csv);
    write_exact_history(run);
}

void track_contact_point(int argc, char **argv, const char *summary, const problem *problem)
{
    static const error_measure measure = {
        "Largest errors at the contact point; angle in degrees, gradient as |grad phi| - 1",
        {"position", "angle", "curvature", "gradient"},
        measure_contact_point};
    settings settings = read_settings(argc, argv, summary, NULL);
    complete_settings(&settings, problem);
    report_errors(problem, &settings, &measure);
}
