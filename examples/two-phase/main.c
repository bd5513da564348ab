/* A two-phase flow solver that uses libsdpls for its interface. Start reading at flow_step() in
 * flow.c; every call of the library is in coupling.c. */
#include "cases.h"
#include "common/fail.h"
#include "common/options.h"
#include "run.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void read_angle(const option_spec *option, const char *text)
{
    double *angle = option->target;
    read_number(option, text);
    if (*angle <= 0 || *angle >= 180)
        fail("--%s '%s': expected degrees between 0 and 180", option->name, text);
    *angle *= M_PI / 180;
}

/* The solver needs square cells, so the count along x decides. */
static int cells_along_x(const struct problem *problem, const int64_t cells[3])
{
    int64_t square[3] = {cells[0]};
    complete_cells(2, (const double[]){0, 0}, problem->size, square);
    if (cells[2] > 0 || (cells[1] > 0 && cells[1] != square[1]))
        fail("--cells: this case is 2D with square cells; give %d or %dx%lld", (int)cells[0],
             (int)cells[0], (long long)square[1]);
    if (square[0] * square[1] > MAC_MOST_CELLS)
        fail("--cells: this solver takes at most %d cells in all", MAC_MOST_CELLS);
    return (int)cells[0];
}

int main(int argc, char **argv)
{
    int choice = BUBBLE;
    int64_t cells[3] = {0};
    double end = 0;
    double angle = 0;
    const char *folder = "out";
    int frames = 6;
    struct method method = {0};
    int momentum = WITH_FLUXES;
    const option_spec options[] = {
        {"case", FLOW_CASE_NAMES, "what to run (bubble)", read_choice, &choice},
        {"cells", "NX[xNY]", "cells along x (by case)", read_cells, cells},
        {"end", "TIME", "when to stop (by case)", read_positive, &end},
        {"angle", "DEGREES", "contact angle of the wetting case (60)", read_angle, &angle},
        {"momentum", MOMENTUM_NAMES, "how momentum moves (fluxes)", read_choice, &momentum},
        {"band", "CELLS", "half width of a narrow band (0: the whole grid)", read_count,
         &method.band},
        {"redistance", NULL, "every five steps, with neither source nor conservation", read_flag,
         &method.redistance},
        {"frames", "N", "snapshots after the one at the start (6)", read_count, &frames},
        {"out", "FOLDER", "where the CSV and VTK files go (out)", read_text, &folder},
        {0}};
    parse_options(argc, argv,
                  "Solves the flow of two fluids with surface tension: rising bubbles, drops that\n"
                  "rest, oscillate, wet a wall, fly or collide, a dam break, or a Rayleigh-Taylor\n"
                  "instability.",
                  options);

    struct flow_case chosen = flow_cases[choice];
    if (cells[0] > 0)
        chosen.problem.cells = cells_along_x(&chosen.problem, cells);
    if (end > 0)
        chosen.end = end;
    if (angle > 0 && choice != WETTING)
        fail("--angle: only --case wetting has a contact angle");
    if (angle > 0)
        chosen.problem.contact_angle = angle;

    method.momentum = (enum momentum)momentum;

    struct history *history = run_case(&chosen, &method, folder, frames);
    report_case(&chosen, history);
    free(history);
    if (fflush(stdout) != 0)
        fail("cannot write the report");
    return EXIT_SUCCESS;
}
