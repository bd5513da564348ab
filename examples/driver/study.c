#include "study.h"

#include "common/fail.h"
#include "common/output.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MOST_MESHES = 8, FEWEST_CELLS = 8 };

typedef struct {
    mesh mesh; /* without its faces */
    int64_t steps;
    double errors[MOST_ERRORS];
} result;

static int error_count(const error_measure *measure)
{
    int count = 0;
    while (count < MOST_ERRORS && measure->names[count])
        count++;
    return count;
}

static int64_t halved(int64_t cells, int times)
{
    return llround(ldexp((double)cells, -times));
}

static int mesh_count(const problem *problem, const settings *settings)
{
    if (!settings->study)
        return 1;
    int count = problem->study_meshes < MOST_MESHES ? problem->study_meshes : MOST_MESHES;
    for (int axis = 0; axis < problem->dim; axis++)
        while (count > 1 && halved(settings->cells[axis], count - 1) < FEWEST_CELLS)
            count--;
    if (count < 2)
        fail("--study halves --cells, so it needs at least %d along each axis", 2 * FEWEST_CELLS);
    return count;
}

/* Only the finest mesh writes files. */
static settings coarsened(settings settings, int halvings)
{
    for (int axis = 0; axis < 3; axis++)
        settings.cells[axis] = halved(settings.cells[axis], halvings);
    if (halvings > 0)
        settings.out = NULL;
    return settings;
}

static result run_on_mesh(const problem *problem, settings settings, const error_measure *measure)
{
    simulation *run = simulation_create(problem, &settings);
    result result = {.mesh = run->mesh};
    memset(result.mesh.faces, 0, sizeof result.mesh.faces);
    measure->measure(run, result.errors);
    check(sdpls_stepper_get_work(run->stepper, &result.steps, NULL, NULL));
    simulation_destroy(run);
    return result;
}

static void print_heading(const error_measure *measure, bool orders)
{
    printf("%s\n\n%12s %6s", measure->caption, "cells", "steps");
    for (int i = 0; i < error_count(measure); i++)
        printf(" %9s%s", measure->names[i], orders ? " order" : "");
    putchar('\n');
}

/* `coarser` is NULL in the first row. */
static void print_row(const error_measure *measure, bool orders, const result *row,
                      const result *coarser)
{
    printf("%12s %6" PRId64, row->mesh.name, row->steps);
    for (int i = 0; i < error_count(measure); i++) {
        printf(" %9.2e", row->errors[i]);
        if (coarser && coarser->errors[i] > 0 && row->errors[i] > 0)
            printf(" %5.2f", log(coarser->errors[i] / row->errors[i]) /
                                 log(coarser->mesh.spacing[0] / row->mesh.spacing[0]));
        else if (orders)
            printf(" %5s", "-");
    }
    putchar('\n');
    if (fflush(stdout) != 0)
        fail("cannot print the results: %s", strerror(errno));
}

static void write_errors(const char *folder, const error_measure *measure, const result rows[],
                         int count)
{
    char header[128] = "cells,h,steps";
    for (int i = 0; i < error_count(measure); i++) {
        size_t used = strlen(header);
        snprintf(header + used, sizeof header - used, ",%s", measure->names[i]);
    }
    csv_file csv = csv_open(path_of("%s/errors.csv", folder).text, header);
    for (const result *row = rows; row < rows + count; row++) {
        double values[3 + MOST_ERRORS] = {(double)row->mesh.cells[0], row->mesh.spacing[0],
                                          (double)row->steps};
        memcpy(values + 3, row->errors, sizeof row->errors);
        csv_row(&csv, values);
    }
    csv_close(&csv);
}

void report_errors(const problem *problem, const settings *settings, const error_measure *measure)
{
    int count = mesh_count(problem, settings);
    if (settings->out)
        make_folder(settings->out);

    result rows[MOST_MESHES];
    for (int row = 0; row < count; row++) {
        rows[row] = run_on_mesh(problem, coarsened(*settings, count - 1 - row), measure);
        /* Not sooner, so that a setting that the library refuses gives one line and no more. */
        if (row == 0) {
            print_settings(settings, problem);
            print_heading(measure, settings->study);
        }
        print_row(measure, settings->study, &rows[row], row > 0 ? &rows[row - 1] : NULL);
    }

    if (settings->out) {
        write_errors(settings->out, measure, rows, count);
        printf("\nThe files are in %s\n", settings->out);
    } else {
        printf("\nAdd --out FOLDER for CSV and VTK files.\n");
    }
}
