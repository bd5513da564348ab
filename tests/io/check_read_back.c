/* What VTK's own reader finds in our files. */
#include "io/files.h"
#include "io/scene.h"
#include "support/faces.h"
#include "support/ranks.h"

#include <float.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { EXIT_SKIPPED = 77 };

static void expect_scene(const struct scene *scene)
{
    expect_grid(scene->grid);
    expect_array("phi", 1, values_of(scene->phi), scene->cells);
}

static void check_frames(const char *path, const double *times, int count)
{
    struct scene scene = open_scene(2, 9);
    for (int frame = 0; frame < count; frame++) {
        set_values(&scene, times[frame]);
        expect_time(times[frame]);
        expect_scene(&scene);
    }
    check_with_vtk(path);
    close_scene(&scene);
}

START_TEST(tiny_and_special_values_keep_their_bits)
{
    struct scene scene = open_scene(_i, 601);
    const double special[] = {DBL_TRUE_MIN, -1e-310, -0.0, DBL_MAX, INFINITY, NAN};
    memcpy(values_of(scene.phi) + 510, special, sizeof special);
    OK(sdpls_vtk_write(scene.vtk, "a.vti"));
    expect_scene(&scene);
    check_with_vtk("a.vti");
    close_scene(&scene);
}
END_TEST

START_TEST(a_vector_in_any_layout_is_written_x_fastest)
{
    enum { NX = 9, NY = 7, NZ = 6, CELLS = NX * NY * NZ };
    static double host[NX][NY][NZ][3], tuples[CELLS][3];
    struct scene scene = open_scene(_i, NX);
    sdpls_field *components[3] = {NULL};
    memset(tuples, 0, sizeof tuples);
    for (int axis = 0; axis < _i; axis++) {
        const ptrdiff_t strides[] = {(ptrdiff_t)-3 * NY * NZ, (ptrdiff_t)3 * NZ, 3};
        OK(sdpls_field_wrap(scene.grid, &host[NX - 1][0][0][axis], strides, &components[axis]));
        for (int i = 0; i < CELLS; i++)
            host[NX - 1 - i % NX][i / NX % NY][i / NX / NY][axis] = tuples[i][axis] = 3 * i + axis;
    }
    OK(sdpls_vtk_add_vector(scene.vtk, "velocity", components));
    for (int axis = 0; axis < _i; axis++)
        sdpls_field_destroy(components[axis]);
    OK(sdpls_vtk_write(scene.vtk, "a.vti"));
    expect_scene(&scene);
    expect_array("velocity", 3, tuples[0], scene.cells);
    check_with_vtk("a.vti");
    close_scene(&scene);
}
END_TEST

START_TEST(names_and_paths_stay_text)
{
    const char *names[] = {"a<b & \"c\"", "φ → 𝜅 '%s'", " two\nlines\t", "<AppendedData>_&amp;"};
    const char *paths[] = {"dé jà.vu/é <&\"%n.vti", "dé jà.vu/é <&\"%n.pvti"};
    struct scene scene = open_scene(2, 9);
    expect_scene(&scene);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        OK(sdpls_vtk_add_field(scene.vtk, names[i], scene.phi));
        expect_array(names[i], 1, values_of(scene.phi), scene.cells);
    }
    ck_assert_int_eq(mkdir("dé jà.vu", 0700), 0);
    OK(sdpls_vtk_write(scene.vtk, paths[_i]));
    check_with_vtk(paths[_i]);
    close_scene(&scene);
}
END_TEST

START_TEST(a_restart_keeps_the_earlier_frames)
{
    const char *path = "rün_1 <&\".pvd";
    write_frames(path, (double[]){-1, 1e-9 / 3, 0.1, 0.2, 0.3}, 5);
    write_frames(path, (double[]){0.2, 0.25}, 2);
    write_frames(path, (double[]){0.5, 0.5, 7}, 3);
    check_frames(path, (double[]){-1, 1e-9 / 3, 0.1, 0.2, 0.25, 0.5, 7}, 7);
}
END_TEST

START_TEST(a_run_from_the_start_replaces_the_series)
{
    write_frames("a.pvd", (double[]){0, 1, 2}, 3);
    write_frames("a.pvd", (double[]){0, 0.5}, 2);
    check_frames("a.pvd", (double[]){0, 0.5}, 2);
}
END_TEST

static void write_on_ranks(sdpls_grid *part, int rank, void *context)
{
    (void)rank;
    sdpls_vtk *vtk = writer_of_part(part, context);
    OK(sdpls_vtk_write_frame(vtk, "é &.pvd", 0));
    OK(sdpls_vtk_write_frame(vtk, "é &.pvd", 1));
    sdpls_vtk_destroy(vtk);
}

START_TEST(ranks_continue_a_serial_series)
{
    struct scene scene = open_scene(_i, 11);
    OK(sdpls_vtk_write_frame(scene.vtk, "é &.pvd", -1));
    run_on_ranks(scene.grid, NULL, write_on_ranks, &scene);
    for (int time = -1; time <= 1; time++) {
        expect_time(time);
        expect_scene(&scene);
    }
    check_with_vtk("é &.pvd");
    ck_assert_int_ne(access("é &_0001.rank0000.vti", F_OK), 0);
    ck_assert_int_eq(access("é &_0001.rank0001.vti", F_OK), 0);
    close_scene(&scene);
}
END_TEST

static struct scene open_stretched_scene(int dim, const int64_t cells[])
{
    return open_scene_on(
        stretched_grid(dim, cells, (double[]){-1e-6 / 3, 0, 2.5e-6}, (double[]){1e-6, 1e-6, 4e-6},
                       (enum stretching[]){GEOMETRIC_FACES, EVEN_FACES, SMOOTH_FACES}, 2));
}

static void expect_rectilinear_scene(const struct scene *scene)
{
    expect_rectilinear_grid(scene->grid);
    expect_array("phi", 1, values_of(scene->phi), scene->cells);
}

/* The last has one cell along the middle axis. */
START_TEST(a_stretched_series_keeps_its_faces)
{
    struct scene scene = open_stretched_scene(_i ? 3 : 2, (int64_t[]){11, _i == 2 ? 1 : 7, 6});
    REFUSED(sdpls_vtk_write(scene.vtk, "a.vti"), SDPLS_ERROR_ARGUMENT,
            "must end in .vtr or .pvtr, as the grid is stretched");
    ck_assert_int_eq(files_in_folder(), 0);
    OK(sdpls_vtk_write_frame(scene.vtk, "é &.pvd", -1));
    run_on_ranks(scene.grid, NULL, write_on_ranks, &scene);
    for (int time = -1; time <= 1; time++) {
        expect_time(time);
        expect_rectilinear_scene(&scene);
    }
    check_with_vtk("é &.pvd");
    ck_assert_int_eq(access("é &_0000.vtr", F_OK) | access("é &_0001.rank0001.vtr", F_OK), 0);
    close_scene(&scene);
}
END_TEST

START_TEST(a_uniform_grid_may_be_written_with_its_faces)
{
    struct scene scene = open_scene(3, 1);
    OK(sdpls_vtk_write(scene.vtk, "a.pvtr"));
    expect_rectilinear_scene(&scene);
    check_with_vtk("a.pvtr");
    close_scene(&scene);
}
END_TEST

/* The list is as release 1.0 writes it. The run goes on with a thin grid, then a stretched one. */
START_TEST(a_series_of_the_first_release_continues)
{
    FILE *list = fopen("a.pvd", "w");
    ck_assert_ptr_nonnull(list);
    (void)fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n"
                "  <Collection>\n    <DataSet timestep=\"0\" file=\"a_0000.vti\"/>\n"
                "  </Collection>\n</VTKFile>\n",
                list);
    ck_assert_int_eq(fclose(list), 0);
    struct scene scenes[] = {open_scene(2, 9), open_scene(3, 1),
                             open_stretched_scene(2, (int64_t[]){3, 7})};
    for (int time = 0; time < 3; time++) {
        OK(time == 0 ? sdpls_vtk_write(scenes[0].vtk, "a_0000.vti")
                     : sdpls_vtk_write_frame(scenes[time].vtk, "a.pvd", time));
        expect_time(time);
        (time < 2 ? expect_scene : expect_rectilinear_scene)(&scenes[time]);
        close_scene(&scenes[time]);
    }
    check_with_vtk("a.pvd");
}
END_TEST

Suite *test_suite(void)
{
    if (!find_vtk()) {
        puts("No Python with VTK was found; PYTHON can name one.");
        exit(EXIT_SKIPPED);
    }
    Suite *suite = suite_create("read back");
    TCase *tcase = add_case_in_folder(suite, "read back");
    tcase_add_loop_test(tcase, tiny_and_special_values_keep_their_bits, 2, 4);
    tcase_add_loop_test(tcase, a_vector_in_any_layout_is_written_x_fastest, 2, 4);
    tcase_add_loop_test(tcase, names_and_paths_stay_text, 0, 2);
    tcase_add_test(tcase, a_restart_keeps_the_earlier_frames);
    tcase_add_test(tcase, a_run_from_the_start_replaces_the_series);
    tcase_add_loop_test(tcase, ranks_continue_a_serial_series, 2, 4);
    tcase_add_loop_test(tcase, a_stretched_series_keeps_its_faces, 0, 3);
    tcase_add_test(tcase, a_uniform_grid_may_be_written_with_its_faces);
    tcase_add_test(tcase, a_series_of_the_first_release_continues);
    return suite;
}
