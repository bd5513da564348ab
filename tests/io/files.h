/* Scratch folders, and the comparison of a file with what VTK should find in it. */
#ifndef TESTS_IO_FILES_H
#define TESTS_IO_FILES_H

#include "support/support.h"

/* A case whose tests each run in an empty folder of their own. */
TCase *add_case_in_folder(Suite *suite, const char *name);

/* Runs a program and gives its exit status. `output` names a file for what it prints. */
int run_program(const char *const arguments[], const char *output);

/* The caller frees the contents, which end in an extra 0. */
char *read_file(const char *path, size_t *size);
bool same_files(const char *path, const char *other);
int files_in_folder(void);

/* Looks for the Python that check_with_vtk will run. */
bool find_vtk(void);

/* These list, in order, what the next check_with_vtk must find. */
void expect_time(double time);
void expect_grid(const sdpls_grid *grid);
void expect_rectilinear_grid(const sdpls_grid *grid);
void expect_array(const char *name, int components, const double *values, size_t cells);
void check_with_vtk(const char *path);

#endif
