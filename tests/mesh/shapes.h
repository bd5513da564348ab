/* Meshes whose distances are known. */
#ifndef TESTS_MESH_SHAPES_H
#define TESTS_MESH_SHAPES_H

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* Three vertices for each triangle, in turn. */
struct soup {
    size_t count;
    double (*corners)[3][3];
};

/* A sphere of 4 rings^2 triangles between its parallels and meridians. As a modeller would leave
 * it, those at the poles are degenerate, and its seam is closed only to rounding. */
static inline struct soup sphere_soup(const double centre[3], double radius, int rings)
{
    static const int steps[2][3][2] = {{{0, 0}, {1, 0}, {1, 1}}, {{0, 0}, {1, 1}, {0, 1}}};
    struct soup soup = {4 * (size_t)rings * (size_t)rings, NULL};
    soup.corners = malloc(soup.count * sizeof *soup.corners);
    if (!soup.corners)
        abort();
    for (int i = 0; i < (int)soup.count; i++)
        for (int k = 0; k < 3; k++) {
            const int ring = i / (4 * rings) + steps[i % 2][k][0];
            const int meridian = i / 2 % (2 * rings) + steps[i % 2][k][1];
            const double polar = M_PI * ring / rings, azimuth = M_PI * meridian / rings;
            soup.corners[i][k][0] = centre[0] + radius * sin(polar) * cos(azimuth);
            soup.corners[i][k][1] = centre[1] + radius * sin(polar) * sin(azimuth);
            soup.corners[i][k][2] = centre[2] + radius * cos(polar);
        }
    return soup;
}

/* No point of that mesh lies deeper in the sphere than this. */
static inline double faceting_error(double radius, int rings)
{
    return radius * (1 - cos(M_PI / rings / sqrt(2)));
}

#endif
