#include "mesh/shapes.h"
#include "support/ranks.h"

#include <fenv.h>

/* Corner k of a box has bit a set if it is at the upper end of axis a. The faces' orientations are
 * mixed on purpose. */
static const int64_t box_triangles[12][3] = {{0, 2, 6}, {0, 4, 6}, {1, 3, 7}, {1, 5, 7},
                                             {0, 1, 5}, {0, 4, 5}, {2, 3, 7}, {2, 6, 7},
                                             {0, 1, 3}, {0, 2, 3}, {4, 5, 7}, {4, 6, 7}};

struct cuboid {
    double centre[3], half[3], turn; /* about z, and then as much about x */
};

static void turn(double x[3], int a, int b, double angle)
{
    const double first = cos(angle) * x[a] - sin(angle) * x[b];
    x[b] = sin(angle) * x[a] + cos(angle) * x[b];
    x[a] = first;
}

static double cuboid_distance(const struct cuboid *box, int dim, const double point[3])
{
    double x[3], outside = 0, deepest = -INFINITY;
    for (int axis = 0; axis < 3; axis++)
        x[axis] = axis < dim ? point[axis] - box->centre[axis] : 0;
    turn(x, 1, 2, dim == 3 ? -box->turn : 0);
    turn(x, 0, 1, -box->turn);
    for (int axis = 0; axis < dim; axis++) {
        const double gap = fabs(x[axis]) - box->half[axis];
        outside = hypot(outside, fmax(gap, 0));
        deepest = fmax(deepest, gap);
    }
    return outside + fmin(deepest, 0);
}

struct mesh {
    size_t vertex_count, count;
    double vertices[32][3];
    int64_t triangles[64][3];
};

static int64_t add_vertex(struct mesh *mesh, double x, double y, double z)
{
    memcpy(mesh->vertices[mesh->vertex_count], (double[]){x, y, z}, sizeof *mesh->vertices);
    return (int64_t)mesh->vertex_count++;
}

static void add_triangle(struct mesh *mesh, int64_t a, int64_t b, int64_t c)
{
    memcpy(mesh->triangles[mesh->count++], (int64_t[]){a, b, c}, sizeof *mesh->triangles);
}

static void add_cuboid(struct mesh *mesh, const struct cuboid *box)
{
    const int64_t first = (int64_t)mesh->vertex_count;
    for (int corner = 0; corner < 8; corner++) {
        double x[3];
        for (int axis = 0; axis < 3; axis++)
            x[axis] = corner >> axis & 1 ? box->half[axis] : -box->half[axis];
        turn(x, 0, 1, box->turn);
        turn(x, 1, 2, box->turn);
        add_vertex(mesh, x[0] + box->centre[0], x[1] + box->centre[1], x[2] + box->centre[2]);
    }
    for (int i = 0; i < 12; i++)
        add_triangle(mesh, first + box_triangles[i][0], first + box_triangles[i][1],
                     first + box_triangles[i][2]);
}

static sdpls_status set_mesh(sdpls_field *phi, const struct mesh *mesh)
{
    feclearexcept(FE_ALL_EXCEPT);
    const sdpls_status status = sdpls_field_set_mesh(phi, mesh->vertex_count, mesh->vertices[0],
                                                     mesh->count, mesh->triangles[0]);
    ck_assert(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
    return status;
}

static double cuboid_error(const sdpls_grid *grid, const sdpls_field *phi, const struct cuboid *box,
                           const struct cuboid *cavity)
{
    const double *values = values_of(phi);
    double error = 0, x[3];
    int dim;
    OK(sdpls_grid_get_dim(grid, &dim));
    for (size_t i = 0, count = cell_count(grid); i < count; i++) {
        centre_of(grid, i, x);
        const double hole = cavity ? -cuboid_distance(cavity, dim, x) : -INFINITY;
        error = fmax(error, fabs(values[i] - fmax(cuboid_distance(box, dim, x), hole)));
    }
    return error;
}

/* Sets the mesh on a grid, which it takes over, and expects the distance from a box. */
static void expect_cuboid(sdpls_grid *grid, const struct mesh *mesh, const struct cuboid *box,
                          const struct cuboid *cavity)
{
    sdpls_field *phi = new_field(grid);
    OK(set_mesh(phi, mesh));
    AT_MOST(cuboid_error(grid, phi, box, cavity), 1e-13);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}

/* The first one's corners, edges, faces and diagonals pass through centres of a grid of 16 cells.
 * The others are turned, reach beyond the grid, hold all of it, or are thinner than a cell. */
static const struct cuboid boxes[] = {{{17.0 / 32, 17.0 / 32, 15.0 / 32}, {0.25, 0.25, 0.25}, 0},
                                      {{0.5, 0.45, 0.52}, {0.3, 0.2, 0.1}, 0.6},
                                      {{0.1, 0.9, 0.5}, {0.4, 0.3, 2}, 0.3},
                                      {{0.5, 0.5, 0.5}, {2, 3, 4}, 0.1},
                                      {{0.5, 0.5, 0.5}, {0.4, 1e-3, 0.3}, 0.9}};
enum { BOXES = sizeof boxes / sizeof *boxes };

static sdpls_grid *grid_of_kind(int kind, int dim)
{
    double faces[3][20];
    const int64_t cells[] = {19, kind == 2 ? 1 : 13, kind == 3 ? 2 : 17};
    sdpls_grid *grid;
    if (kind == 0)
        return unit_grid(dim, 16);
    for (int axis = 0; axis < 3; axis++)
        for (int64_t i = 0; i <= cells[axis]; i++)
            faces[axis][i] = expm1((double)i / (double)cells[axis]) / expm1(1);
    OK(sdpls_grid_create_rectilinear(dim, cells, (const double *[]){faces[0], faces[1], faces[2]},
                                     &grid));
    if (kind == 3 && dim == 2)
        OK(sdpls_grid_set_axisymmetric(grid, 0));
    return grid;
}

START_TEST(boxes_are_exact_on_every_grid)
{
    for (int i = 0; i < 4 * BOXES; i++) {
        struct mesh mesh = {0};
        add_cuboid(&mesh, &boxes[i % BOXES]);
        expect_cuboid(grid_of_kind(i / BOXES, 3), &mesh, &boxes[i % BOXES], NULL);
    }
}
END_TEST

START_TEST(polygons_are_exact_on_every_grid)
{
    static const int64_t segments[][2] = {{0, 1}, {3, 1}, {2, 2}, {3, 2}, {2, 0}, {1, 0}};
    for (int i = 0; i < 4 * BOXES; i++) {
        const struct cuboid *box = &boxes[i % BOXES];
        sdpls_grid *grid = grid_of_kind(i / BOXES, 2);
        sdpls_field *phi = new_field(grid);
        double vertices[4][2];
        for (int k = 0; k < 4; k++) {
            double x[3] = {(k % 2 ? 1 : -1) * box->half[0], (k / 2 ? 1 : -1) * box->half[1]};
            turn(x, 0, 1, box->turn);
            vertices[k][0] = box->centre[0] + x[0];
            vertices[k][1] = box->centre[1] + x[1];
        }
        OK(sdpls_field_set_mesh(phi, 4, vertices[0], 6, segments[0]));
        REFUSED(sdpls_field_set_mesh(phi, 4, vertices[0], 4, segments[0]), SDPLS_ERROR_ARGUMENT,
                "open: segment 0, counted from 0, has no partner at its end");
        AT_MOST(cuboid_error(grid, phi, box, NULL), 1e-13);
        sdpls_field_destroy(phi);
        sdpls_grid_destroy(grid);
    }
}
END_TEST

/* Meshes coarser and finer than the grid. The poles lie on centres. */
START_TEST(a_sphere_is_right_to_its_faceting)
{
    const double centre[] = {12.5 / 24, 11.5 / 24, 0.5}, radius = 7.5 / 24;
    for (int rings = 5; rings < 100; rings *= 4) {
        const struct soup soup = sphere_soup(centre, radius, rings);
        sdpls_grid *grid = unit_grid(3, 24);
        sdpls_field *phi = new_field(grid), *exact = new_field(grid);
        OK(sdpls_field_set_sphere(exact, centre, radius));
        OK(sdpls_field_set_mesh(phi, 3 * soup.count, soup.corners[0][0], soup.count, NULL));
        AT_MOST(largest_difference(values_of(phi), values_of(exact), cell_count(grid)),
                faceting_error(radius, rings));
        sdpls_field_destroy(exact);
        sdpls_field_destroy(phi);
        sdpls_grid_destroy(grid);
        free(soup.corners);
    }
}
END_TEST

START_TEST(a_shell_within_another_is_a_cavity)
{
    const struct cuboid cavity = {{0.53, 0.53, 0.47}, {0.12, 0.1, 0.11}, 0.4};
    struct mesh mesh = {0};
    add_cuboid(&mesh, &boxes[0]);
    add_cuboid(&mesh, &cavity);
    expect_cuboid(unit_grid(3, 16), &mesh, &boxes[0], &cavity);
}
END_TEST

START_TEST(bodies_that_share_a_face_become_one)
{
    struct mesh mesh = {0};
    add_cuboid(&mesh, &(struct cuboid){{0.375, 0.5, 0.5}, {0.125, 0.25, 0.25}, 0});
    add_cuboid(&mesh, &(struct cuboid){{0.625, 0.5, 0.5}, {0.125, 0.25, 0.25}, 0});
    expect_cuboid(unit_grid(3, 16), &mesh, &(struct cuboid){{0.5, 0.5, 0.5}, {0.25, 0.25, 0.25}, 0},
                  NULL);
}
END_TEST

enum flaw { REPEATED, TWO_SIDED, POINT, NEEDLE, LOOSE_SLIVER, T_JUNCTION, UNUSED_NAN, FLAWS };

START_TEST(flawed_triangles_change_nothing)
{
    struct mesh mesh = {0};
    add_cuboid(&mesh, &boxes[1]);
    const double *a = mesh.vertices[0], *b = mesh.vertices[2];
    const int64_t middle =
        add_vertex(&mesh, (a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2);
    const int64_t far = add_vertex(&mesh, 0.9, 0.9, _i == UNUSED_NAN ? NAN : 0.9);
    if (_i == REPEATED)
        add_triangle(&mesh, 6, 0, 2);
    for (int i = 0; _i == TWO_SIDED && i < 12; i++)
        add_triangle(&mesh, box_triangles[i][2], box_triangles[i][1], box_triangles[i][0]);
    if (_i == POINT || _i == NEEDLE)
        add_triangle(&mesh, far, _i == POINT ? far : 3, far);
    if (_i == LOOSE_SLIVER || _i == T_JUNCTION)
        add_triangle(&mesh, 0, middle, 2);
    if (_i == T_JUNCTION) {
        mesh.triangles[0][1] = middle;
        add_triangle(&mesh, middle, 2, 6);
    }
    expect_cuboid(unit_grid(3, 16), &mesh, &boxes[1], NULL);
}
END_TEST

START_TEST(refuses_bad_meshes_and_leaves_phi)
{
    sdpls_grid *grid = unit_grid(3, 8);
    sdpls_field *phi = new_field(grid);
    struct mesh whole = {0}, mesh;
    add_cuboid(&whole, &(struct cuboid){{0.5, 0.5, 0.5}, {0.25, 0.25, 0.25}, 0});
    REFUSED(set_mesh(NULL, &whole), SDPLS_ERROR_ARGUMENT, "phi is NULL");
    REFUSED(sdpls_field_set_mesh(phi, 8, NULL, 12, NULL), SDPLS_ERROR_ARGUMENT, "vertices is NULL");
    REFUSED(sdpls_field_set_mesh(phi, 8, whole.vertices[0], 3, NULL), SDPLS_ERROR_ARGUMENT,
            "triangle 2 has the index 8");
    mesh = whole;
    mesh.count = 11;
    REFUSED(
        set_mesh(phi, &mesh), SDPLS_ERROR_ARGUMENT,
        "open: triangle 1, counted from 0, has no partner at its edge from (0.25, 0.25, 0.75) to "
        "(0.25, 0.75, 0.75)");
    mesh.count = 0;
    REFUSED(set_mesh(phi, &mesh), SDPLS_ERROR_ARGUMENT, "triangle_count = 0");
    add_triangle(&mesh, 1, 1, 2);
    REFUSED(set_mesh(phi, &mesh), SDPLS_ERROR_ARGUMENT, "degenerate");
    add_triangle(&mesh, 0, 1, 2);
    add_triangle(&mesh, 2, 1, 0);
    REFUSED(set_mesh(phi, &mesh), SDPLS_ERROR_ARGUMENT, "open: triangle 1");
    mesh = whole;
    mesh.triangles[7][1] = -1;
    REFUSED(set_mesh(phi, &mesh), SDPLS_ERROR_ARGUMENT, "triangle 7 has the index -1");
    whole.vertices[5][2] = NAN;
    REFUSED(set_mesh(phi, &whole), SDPLS_ERROR_VALUE, "vertex 5, counted from 0, has a NaN");
    ck_assert(same_bits(values_of(phi), (double[8 * 8 * 8]){0}, 8 * 8 * 8));
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

struct shared_mesh {
    struct soup soup;
    sdpls_field *whole;
};

static void set_part(sdpls_grid *part, int rank, void *context)
{
    const struct shared_mesh *run = context;
    sdpls_field *phi = part_of(part, run->whole);
    OK(sdpls_grid_set_threads(part, 1 + rank % 3));
    OK(sdpls_field_set_mesh(phi, 3 * run->soup.count, run->soup.corners[0][0], run->soup.count,
                            NULL));
    sdpls_field_destroy(phi);
}

START_TEST(ranks_and_threads_give_the_same_bits)
{
    sdpls_grid *grid = grid_of_kind(_i, 3);
    const struct soup soup = sphere_soup((double[]){0.4, 0.5, 0.6}, 0.45, 12);
    struct shared_mesh one = {soup, new_field(grid)}, many = {soup, new_field(grid)};
    set_part(grid, 0, &one);
    run_on_ranks(grid, NULL, set_part, &many);
    ck_assert(same_bits(values_of(one.whole), values_of(many.whole), cell_count(grid)));
    sdpls_field_destroy(one.whole);
    sdpls_field_destroy(many.whole);
    sdpls_grid_destroy(grid);
    free(soup.corners);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("mesh");
    add_numerical_test(suite, boxes_are_exact_on_every_grid);
    add_numerical_test(suite, polygons_are_exact_on_every_grid);
    add_numerical_test(suite, a_sphere_is_right_to_its_faceting);
    TCase *tests = add_case(suite, "topology");
    tcase_add_test(tests, a_shell_within_another_is_a_cavity);
    tcase_add_test(tests, bodies_that_share_a_face_become_one);
    tcase_add_loop_test(tests, flawed_triangles_change_nothing, 0, FLAWS);
    tcase_add_test(tests, refuses_bad_meshes_and_leaves_phi);
    tcase_add_loop_test(tests, ranks_and_threads_give_the_same_bits, 0, 4);
    return suite;
}
