/* Reads an STL file, binary or ASCII. Any failure ends the program with the cause. */
#ifndef EXAMPLES_STL_READ_H
#define EXAMPLES_STL_READ_H

#include <stddef.h>

typedef struct {
    size_t count;
    double *corners; /* x, y and z of three corners for each triangle; the caller frees them */
} triangle_list;

triangle_list read_stl(const char *path);

#endif
