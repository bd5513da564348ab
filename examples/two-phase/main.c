/* A two-phase flow solver that uses libsdpls for its interface. Start reading at flow_step() in
 * flow.c; every call of the library is in coupling.c. */
#include "cases.h"
#include "common/fail.h"
#include "common/options.h"
#include "report.h"
#include "run.h"
#include "start.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { USUAL_BAND = 8 };

static void read_angle(const option_spec *option, const char *text)
{
    double *angle = option->target;
    read_number(option, text);
    if (*angle <= 0 || *angle >= 180)
        fail("--%s '%s': expected degrees between 0 and 180", option->name, text);
    *angle *= M_PI / 180;
}

/* The core has square cells, so the count along x decides. */
static int cells_along_x(const struct problem *problem, const int64_t cells[3])
{
    int64_t square[3] = {cells[0]};
    complete_cells(2, (const double[]){0, 0}, problem->size, square);
    if (cells[2] > 0 || (cells[1] > 0 && cells[1] != square[1]))
        fail("--cells: this case is 2D with square cells; give %d or %dx%lld", (int)cells[0],
             (int)cells[0], (long long)square[1]);
    if (square[0] < MAC_LEAST_CELLS || square[1] < MAC_LEAST_CELLS)
        fail("--cells: this solver needs at least %d cells along each axis", MAC_LEAST_CELLS);
    if (square[0] * square[1] > MAC_MOST_CELLS)
        fail("--cells: this solver takes at most %d cells in all", MAC_MOST_CELLS);
    return (int)cells[0];
}

/* Keeps the volume. */
static void set_aspect(struct problem *problem, double aspect)
{
    if (problem->body.shape != ELLIPSE)
        fail("--aspect: this case does not start from an ellipse");
    double radius = start_radius(problem);
    double *semi_axes = problem->body.semi_axes;
    semi_axes[0] = radius * (problem->axisymmetric ? cbrt(aspect) : sqrt(aspect));
    semi_axes[1] = semi_axes[0] / aspect;
}

static void set_tilt(struct problem *problem, double tilt)
{
    double gravity = hypot(problem->gravity[0], problem->gravity[1]);
    if (gravity == 0 || problem->axisymmetric)
        fail("--tilt: this case has no gravity, or is axisymmetric");
    problem->gravity[0] = gravity * sin(tilt);
    problem->gravity[1] = -gravity * cos(tilt);
}

static void read_growth(const option_spec *option, const char *text)
{
    const double *growth = option->target;
    read_number(option, text);
    if (*growth < 1 || *growth > 2)
        fail("--%s '%s': expected a ratio from 1 to 2", option->name, text);
}

int main(int argc, char **argv)
{
    char *names = flow_case_names();
    int choice = 0;
    int64_t cells[3] = {0};
    double end = 0;
    double angle = 0;
    double tilt = NAN;
    double growth = 0;
    double aspect = 0;
    const char *folder = "out";
    int frames = 6;
    struct method method = {.band = -1};
    int momentum = WITH_FLUXES;
    const option_spec options[] = {
        {"case", names, "what to run (bubble)", read_choice, &choice},
        {"cells", "NX[xNY]", "cells along x, before any growth (by case)", read_cells, cells},
        {"growth", "RATIO", "of the cells away from the drop; 1 is uniform (by case)", read_growth,
         &growth},
        {"aspect", "RATIO", "the first drop's width over its height (by case)", read_positive,
         &aspect},
        {"end", "TIME", "when to stop (by case)", read_positive, &end},
        {"angle", "DEGREES", "contact angle, where the case has one (by case)", read_angle, &angle},
        {"tilt", "DEGREES", "of the floor, which falls toward +x (by case)", read_number, &tilt},
        {"momentum", MOMENTUM_NAMES, "how momentum moves (fluxes)", read_choice, &momentum},
        {"band", "CELLS", "half width of the narrow band (8); 0 for the whole grid", read_count,
         &method.band},
        {"no-conservation", NULL, "let the volume drift", read_flag, &method.no_conservation},
        {"redistance", NULL, "every five steps, with neither source nor conservation", read_flag,
         &method.redistance},
        {"frames", "N", "snapshots after the one at the start (6)", read_count, &frames},
        {"out", "FOLDER", "where the CSV and VTK files go (out)", read_text, &folder},
        {0}};
    parse_options(argc, argv,
                  "Solves the flow of two fluids with surface tension: rising bubbles, drops that\n"
                  "rest, oscillate, wet a wall, drip, fly or collide, a dam break, or a\n"
                  "Rayleigh-Taylor instability.",
                  options);
    free(names);

    struct flow_case chosen = *flow_cases[choice];
    if (cells[0] > 0)
        chosen.problem.cells = cells_along_x(&chosen.problem, cells);
    if (growth > 0)
        chosen.problem.growth = growth;
    if (aspect > 0)
        set_aspect(&chosen.problem, aspect);
    if (!isnan(tilt))
        set_tilt(&chosen.problem, tilt * M_PI / 180);
    if (end > 0)
        chosen.end = end;
    if (angle > 0 && chosen.problem.contact_angle == 0)
        fail("--angle: --case %s has no contact angle", chosen.name);
    if (angle > 0)
        chosen.problem.contact_angle = angle;

    method.momentum = (enum momentum)momentum;
    method.no_conservation |= method.redistance;
    if (method.band < 0) /* without a source, a band would spread */
        method.band = method.redistance ? 0 : USUAL_BAND;

    struct history *history = run_case(&chosen, &method, folder, frames);
    report_case(&chosen, history);
    free(history);
    if (fflush(stdout) != 0)
        fail("cannot write the report");
    return EXIT_SUCCESS;
}
