#include "settings.h"

#include "common/fail.h"

#include <stdio.h>
#include <string.h>

static void read_cutoff(const option_spec *option, const char *text)
{
    double *cutoff = option->target;
    cutoff[0] = cutoff[1] = 0;
    if (strcmp(text, "none") == 0)
        return;
    read_pair(option, text);
    if (cutoff[0] < 0 || cutoff[1] <= cutoff[0])
        fail("--cutoff '%s': expected 0 <= W1 < W2", text);
}

static void read_cfl(const option_spec *option, const char *text)
{
    read_positive(option, text);
    if (*(double *)option->target > 1)
        fail("--cfl '%s': a number above 1 is unstable", text);
}

static void read_stretch(const option_spec *option, const char *text)
{
    read_positive(option, text);
    if (*(double *)option->target < 1)
        fail("--stretch '%s': expected a ratio of at least 1", text);
}

settings read_settings(int argc, char **argv, const char *summary, const option_spec *extra)
{
    settings chosen = {.stretch = 1,
                       .scheme = SDPLS_SCHEME_WENO5,
                       .source = UNSET,
                       .cutoff = {UNSET, UNSET},
                       .every = 5};
    const option_spec options[] = {
        extra ? *extra : (option_spec){0},
        {"cells", "N[xM[xK]]", "cells along x, or along each axis", read_cells, chosen.cells},
        {"stretch", "RATIO", "cells grow along y, the last RATIO times the first", read_stretch,
         &chosen.stretch},
        {"scheme", "upwind1|weno5", "default weno5; upwind1 is the published scheme", read_choice,
         &chosen.scheme},
        {"source", "basic|restoring|none", "default restoring with weno5, basic with upwind1",
         read_choice, &chosen.source},
        {"cutoff", "W1:W2|none", "limits the source, from |phi| = W1 to W2", read_cutoff,
         chosen.cutoff},
        {"cfl", "C", "dt sum|v_a|/h_a for weno5; dt max|v|/h for upwind1", read_cfl, &chosen.cfl},
        {"end", "T", "the end time", read_positive, &chosen.end},
        {"band", "CELLS", "work only this near the interface; default 0, all", read_count,
         &chosen.band},
        {"conserve", NULL, "keep the volume of each drop", read_flag, &chosen.conserve},
        {"threads", "N", "default OMP_NUM_THREADS, or else 1", read_count, &chosen.threads},
        {"out", "FOLDER", "write CSV and VTK files there", read_text, &chosen.out},
        {"every", "N", "write phi every N twentieths of T; default 5, 0 never", read_count,
         &chosen.every},
        {"study", NULL, "refine up to --cells and print the observed orders", read_flag,
         &chosen.study},
        {0}};
    parse_options(argc, argv, summary, extra ? options : options + 1);
    return chosen;
}

static void complete_cutoff(settings *settings, const problem *problem)
{
    double *cutoff = settings->cutoff;
    if (cutoff[1] > 0 && settings->source == SOURCE_NONE)
        fail("--cutoff limits a source, but --source is none");
    if (cutoff[1] == UNSET)
        for (int i = 0; i < 2; i++)
            cutoff[i] = settings->source == SDPLS_SOURCE_BASIC ? problem->basic_cutoff[i] : 0;
}

void complete_settings(settings *settings, const problem *problem)
{
    bool upwind = settings->scheme == SDPLS_SCHEME_UPWIND1;
    if (settings->cells[0] == 0)
        settings->cells[0] = settings->study ? problem->finest_study_cells : problem->cells;
    complete_cells(problem->dim, problem->lower, problem->upper, settings->cells);
    if (settings->source == UNSET)
        settings->source = upwind ? SDPLS_SOURCE_BASIC : SDPLS_SOURCE_RESTORING;
    complete_cutoff(settings, problem);
    if (settings->cfl == 0 && upwind)
        settings->cfl = problem->upwind_cfl;
    if (settings->end == 0)
        settings->end = problem->end;
}

void print_settings(const settings *settings, const problem *problem)
{
    static const char *const schemes[] = {"upwind1", "weno5"};
    static const char *const sources[] = {"basic", "restoring", "no"};
    printf("%s to t = %g: %s, %s source", problem->name, settings->end, schemes[settings->scheme],
           sources[settings->source]);
    if (settings->stretch > 1)
        printf(", stretched %g:1", settings->stretch);
    if (settings->cutoff[1] > 0)
        printf(", cut-off %g:%g", settings->cutoff[0], settings->cutoff[1]);
    if (settings->cfl > 0)
        printf(", CFL %g", settings->cfl);
    if (settings->band > 0)
        printf(", band of %d cells", settings->band);
    if (settings->conserve)
        printf(", conservative");
    putchar('\n');
}
