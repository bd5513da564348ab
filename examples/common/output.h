/* The output folder, and tables of numbers in it. Any failure to write ends the program. */
#ifndef EXAMPLES_OUTPUT_H
#define EXAMPLES_OUTPUT_H

#include <stdio.h>

typedef struct {
    char text[4096];
} file_path;

/* Formats a path. As an argument, path_of("%s/phi.pvd", folder).text lasts through the call. */
file_path path_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Creates a folder and its parents, unless they exist. */
void make_folder(const char *folder);

typedef struct {
    FILE *file;
    file_path path;
    int columns;
} csv_file;

/* Starts a file whose columns are named by a header such as "t,x,y". */
csv_file csv_open(const char *path, const char *header);

/* Writes one value for each column. */
void csv_row(csv_file *csv, const double values[]);

/* Writes an empty line, at which gnuplot lifts the pen. */
void csv_gap(csv_file *csv);

void csv_close(csv_file *csv);

#endif
