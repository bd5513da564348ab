#include "io/files.h"

#include "support/faces.h"

#include <dirent.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static char folder[4096];
static FILE *expected;
static const char *python;

int run_program(const char *const arguments[], const char *output)
{
    posix_spawn_file_actions_t actions;
    pid_t child;
    int status = -1;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output, O_WRONLY | O_CREAT | O_TRUNC,
                                     0600);
    if (posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments, environ) == 0)
        waitpid(child, &status, 0);
    posix_spawn_file_actions_destroy(&actions);
    return status;
}

static void enter_folder(void)
{
    const char *parent = getenv("TMPDIR");
    (void)snprintf(folder, sizeof folder, "%s/sdpls-io-XXXXXX", parent ? parent : "/tmp");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    ck_assert_int_eq(chdir(folder), 0);
}

static void remove_folder(void)
{
    ck_assert_int_eq(chdir("/"), 0);
    ck_assert_int_eq(run_program((const char *[]){"rm", "-r", folder, NULL}, "/dev/null"), 0);
}

TCase *add_case_in_folder(Suite *suite, const char *name)
{
    TCase *tcase = add_case(suite, name);
    tcase_add_checked_fixture(tcase, enter_folder, remove_folder);
    return tcase;
}

char *read_file(const char *path, size_t *size)
{
    struct stat file;
    int descriptor = open(path, O_RDONLY);
    ck_assert_msg(descriptor >= 0 && fstat(descriptor, &file) == 0, "cannot read %s", path);
    *size = (size_t)file.st_size;
    char *contents = calloc(*size + 1, 1);
    ssize_t got = contents ? read(descriptor, contents, *size) : -1;
    close(descriptor);
    ck_assert_int_eq(got, file.st_size);
    return contents;
}

bool same_files(const char *path, const char *other)
{
    size_t size, other_size;
    char *contents = read_file(path, &size), *other_contents = read_file(other, &other_size);
    bool same = size == other_size && memcmp(contents, other_contents, size) == 0;
    free(contents);
    free(other_contents);
    return same;
}

int files_in_folder(void)
{
    DIR *listing = opendir(".");
    ck_assert_ptr_nonnull(listing);
    int count = 0;
    while (readdir(listing))
        count++;
    closedir(listing);
    return count - 2;
}

bool find_vtk(void)
{
    /* A virtual environment on the PATH hides the system's packages. */
    const char *candidates[] = {getenv("PYTHON"), "python3", "/usr/bin/python3"};
    const char *probe = "from importlib.util import find_spec; exit(not find_spec('vtkmodules'))";
    for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++) {
        python = candidates[i];
        if (python && run_program((const char *[]){python, "-c", probe, NULL}, "/dev/null") == 0)
            return true;
    }
    return false;
}

static FILE *expectations(void)
{
    if (!expected)
        expected = fopen("expected.txt", "w");
    ck_assert_ptr_nonnull(expected);
    return expected;
}

static void expect_bytes(const char *label, const void *bytes, size_t size)
{
    FILE *file = expectations();
    (void)fprintf(file, "%s ", label);
    for (size_t i = 0; i < size; i++)
        (void)fprintf(file, "%02x", ((const unsigned char *)bytes)[i]);
    (void)fprintf(file, "\n");
}

void expect_time(double time)
{
    expect_bytes("time", &time, sizeof time);
}

static int expect_cells(const sdpls_grid *grid, int64_t cells[3])
{
    int dim;
    OK(sdpls_grid_get_dim(grid, &dim));
    OK(sdpls_grid_get_extent(grid, cells, NULL, NULL, NULL));
    (void)fprintf(expectations(), "cells");
    for (int axis = 0; axis < dim; axis++)
        (void)fprintf(expectations(), " %ld%s", (long)cells[axis], axis == dim - 1 ? "\n" : "");
    return dim;
}

void expect_grid(const sdpls_grid *grid)
{
    int64_t cells[3];
    double lower[3], spacing[3];
    const int dim = expect_cells(grid, cells);
    OK(sdpls_grid_get_extent(grid, NULL, lower, NULL, spacing));
    expect_bytes("origin", lower, (size_t)dim * sizeof *lower);
    expect_bytes("spacing", spacing, (size_t)dim * sizeof *spacing);
}

void expect_rectilinear_grid(const sdpls_grid *grid)
{
    int64_t cells[3];
    const int dim = expect_cells(grid, cells);
    for (int axis = 0; axis < dim; axis++) {
        double *faces = faces_of(grid, axis);
        expect_bytes("faces", faces, (size_t)(cells[axis] + 1) * sizeof *faces);
        free(faces);
    }
}

void expect_array(const char *name, int components, const double *values, size_t cells)
{
    expect_bytes("name", name, strlen(name));
    (void)fprintf(expectations(), "components %d\n", components);
    expect_bytes("values", values, cells * (size_t)components * sizeof *values);
}

void check_with_vtk(const char *path)
{
    ck_assert_int_eq(fclose(expectations()), 0);
    expected = NULL;
    const char *reader = TEST_DATA "/../io/read_vtk.py";
    ck_assert_msg(run_program((const char *[]){python, reader, path, NULL}, "found.txt") == 0,
                  "VTK cannot read %s", path);
    ck_assert_msg(same_files("expected.txt", "found.txt"), "the .txt files in %s differ", folder);
}
