/* Failed and refused writes, and what can be seen without a reader. */
#include "io/files.h"
#include "io/scene.h"
#include "support/ranks.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static const sdpls_status bad = SDPLS_ERROR_ARGUMENT;

START_TEST(a_decimal_comma_changes_no_byte)
{
    char here[4096], half[8];
    ck_assert_int_eq(mkdir("c", 0700) | mkdir("de", 0700), 0);
    write_frames("c/a.pvd", (double[]){0.25, 0.5, 0.75}, 3);

    const char *build[] = {"localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./comma", NULL};
    ck_assert_msg(run_program(build, "/dev/null") == 0, "localedef needs the package locales");
    ck_assert_ptr_nonnull(getcwd(here, sizeof here));
    ck_assert_int_eq(setenv("LOCPATH", here, 1), 0);
    ck_assert_ptr_nonnull(setlocale(LC_ALL, "comma"));
    write_frames("de/a.pvd", (double[]){0.25, 0.5, 0.9}, 3);
    write_frames("de/a.pvd", (double[]){0.75}, 1);
    (void)snprintf(half, sizeof half, "%g", 0.5);
    ck_assert_ptr_nonnull(setlocale(LC_ALL, "C"));

    ck_assert_str_eq(half, "0,5");
    ck_assert(same_files("c/a.pvd", "de/a.pvd"));
    ck_assert(same_files("c/a_0002.vti", "de/a_0002.vti"));
}
END_TEST

/* A limit on the size of files fails a write as a full disk does, and needs no privileges. Check
 * keeps its own records in a file, so nothing may be asserted under the limit. */
static sdpls_status write_within(rlim_t bytes, sdpls_vtk *vtk, const char *path)
{
    struct rlimit usual;
    ck_assert_int_eq(getrlimit(RLIMIT_FSIZE, &usual), 0);
    ck_assert(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){bytes, usual.rlim_max});
    sdpls_status status =
        strstr(path, ".pvd") ? sdpls_vtk_write_frame(vtk, path, 0) : sdpls_vtk_write(vtk, path);
    setrlimit(RLIMIT_FSIZE, &usual);
    return status;
}

START_TEST(a_full_disk_leaves_the_good_files)
{
    struct scene scene = open_scene(3, 40);
    struct stat whole;
    ck_assert_int_eq(mkdir("good", 0700), 0);
    OK(sdpls_vtk_write_frame(scene.vtk, "good/a.pvd", 0));
    OK(sdpls_vtk_write_frame(scene.vtk, "a.pvd", 0));
    ck_assert_int_eq(stat("a_0000.vti", &whole), 0);
    set_values(&scene, 1);
    const rlim_t room[] = {0, 100, 5000, (rlim_t)whole.st_size - 1};
    REFUSED(write_within(room[_i], scene.vtk, "a_0000.vti"), SDPLS_ERROR_IO,
            "sdpls_vtk_write: cannot write \"a_0000.vti\": File too large");
    REFUSED(write_within(room[_i], scene.vtk, "a.pvd"), SDPLS_ERROR_IO, "File too large");
    ck_assert(same_files("a.pvd", "good/a.pvd") && same_files("a_0000.vti", "good/a_0000.vti"));
    ck_assert_int_eq(files_in_folder(), 3);

    OK(sdpls_vtk_write(scene.vtk, "a_0000.vti"));
    ck_assert(!same_files("a_0000.vti", "good/a_0000.vti"));
    close_scene(&scene);
}
END_TEST

static int write_as_in_the_manual(sdpls_grid *grid, sdpls_field *phi, sdpls_field *normal[],
                                  double t)
{
    sdpls_vtk *vtk;
    int failed = sdpls_vtk_create(grid, &vtk) || sdpls_vtk_add_field(vtk, "phi", phi) ||
                 sdpls_vtk_add_vector(vtk, "normal", normal) || /* one field per axis */
                 sdpls_vtk_write(vtk, "start.vti") ||           /* one image */
                 sdpls_vtk_write_frame(vtk, "drop.pvd", t);     /* the next frame of a series */
    sdpls_vtk_destroy(vtk);
    return failed;
}

START_TEST(a_frame_is_an_image_like_any_other)
{
    struct scene scene = open_scene(2, 9);
    ck_assert(
        !write_as_in_the_manual(scene.grid, scene.phi, (sdpls_field *[]){scene.phi, scene.phi}, 0));
    ck_assert(same_files("start.vti", "drop_0000.vti"));
    close_scene(&scene);
}
END_TEST

START_TEST(a_missing_folder_is_named)
{
    struct scene scene = open_scene(2, 9);
    REFUSED(sdpls_vtk_write(scene.vtk, "out/a.vti"), SDPLS_ERROR_IO, "\"out/a.vti\": No such file");
    REFUSED(sdpls_vtk_write_frame(scene.vtk, "out/a.pvd", 1), SDPLS_ERROR_IO, "create its folder");
    ck_assert_int_eq(mkdir("out", 0700) | mkdir("folder.vti", 0700), 0);
    REFUSED(sdpls_vtk_write(scene.vtk, "folder.vti"), SDPLS_ERROR_IO, "is a folder");
    OK(sdpls_vtk_write_frame(scene.vtk, "out/a.pvd", 0));
    ck_assert_int_eq(access("out/a_0000.vti", R_OK), 0);
    close_scene(&scene);
}
END_TEST

/* These are the bytes that release 1.0 wrote. */
START_TEST(a_series_of_the_first_release_continues)
{
    static const char kept[] =
        "<?xml version=\"1.0\"?>\n"
        "<VTKFile type=\"Collection\" version=\"1.0\">\n"
        "  <Collection>\n"
        "    <DataSet timestep=\"-1\" file=\"run_1 &#38;_0000.vti\"/>\n"
        "    <DataSet timestep=\"3.3333333333333337e-10\" file=\"run_1 &#38;_0001.vti\"/>\n"
        "    <DataSet timestep=\"0.1\" file=\"run_1 &#38;_0002.vti\"/>\n";
    static const char rest[] = "    <DataSet timestep=\"0.2\" file=\"run_1 &#38;_0003.vti\"/>\n"
                               "  </Collection>\n"
                               "</VTKFile>\n";
    FILE *file = fopen("run_1 &.pvd", "w");
    ck_assert(file && fputs(kept, file) >= 0 && fputs(rest, file) >= 0 && fclose(file) == 0);
    write_frames("run_1 &.pvd", (double[]){0.15, 0.3}, 2);
    size_t size;
    char *series = read_file("run_1 &.pvd", &size);
    ck_assert_int_eq(strncmp(series, kept, strlen(kept)), 0);
    ck_assert_ptr_nonnull(strstr(series, "\"0.15\" file=\"run_1 &#38;_0003.vti"));
    ck_assert_ptr_nonnull(strstr(series, "\"0.3\" file=\"run_1 &#38;_0004.vti"));
    ck_assert_ptr_null(strstr(series, "\"0.2\""));
    ck_assert_int_eq(files_in_folder(), 3);
    free(series);
}
END_TEST

START_TEST(a_file_that_is_no_series_is_left_alone)
{
    struct scene scene = open_scene(2, 9);
    OK(sdpls_vtk_write(scene.vtk, "a.vti"));
    ck_assert_int_eq(link("a.vti", "a.pvd"), 0);
    REFUSED(sdpls_vtk_write_frame(scene.vtk, "a.pvd", 0), SDPLS_ERROR_IO, "line 2 is not");
    ck_assert(same_files("a.vti", "a.pvd"));
    ck_assert_int_eq(files_in_folder(), 2);
    close_scene(&scene);
}
END_TEST

static void fail_on_ranks(sdpls_grid *part, int rank, void *context)
{
    sdpls_vtk *vtk = writer_of_part(part, context);
    REFUSED(sdpls_vtk_write(vtk, "a.vti"), bad, "must end in .pvti");
    REFUSED(sdpls_vtk_write(vtk, rank == 2 ? NULL : "a.pvti"), bad, "NULL (on rank 2)");
    REFUSED(sdpls_vtk_write(vtk, rank == 2 ? "b.pvti" : "a.pvti"), bad, "the path");
    REFUSED(sdpls_vtk_write_frame(vtk, "a.pvd", 0), SDPLS_ERROR_IO,
            "rank0003.vti\": it is a folder");
    sdpls_vtk_destroy(vtk);
}

START_TEST(a_failure_on_one_rank_leaves_no_file_on_any)
{
    struct scene scene = open_scene(2, 9);
    ck_assert_int_eq(mkdir("a_0000.rank0003.vti", 0700), 0);
    run_on_ranks(scene.grid, NULL, fail_on_ranks, &scene);
    ck_assert_int_eq(files_in_folder(), 1);
    close_scene(&scene);
}
END_TEST

START_TEST(bad_fields_are_refused)
{
    const char *malformed[] = {"caf\xE9",          "\x1B[0m",      "\x80",
                               "\xC0\xBC",         "\xED\xA0\x80", "\xEF\xBF\xBF",
                               "\xF4\x90\x80\x80", "\xFF"};
    struct scene scene = open_scene(2, 9), other = open_scene(2, 10);
    for (size_t i = 0; i < sizeof malformed / sizeof *malformed; i++)
        REFUSED(sdpls_vtk_add_field(scene.vtk, malformed[i], scene.phi), bad, "must be UTF-8");
    REFUSED(sdpls_vtk_add_field(scene.vtk, "", scene.phi), bad, "empty");
    REFUSED(sdpls_vtk_add_field(scene.vtk, NULL, scene.phi), bad, "name is NULL");
    REFUSED(sdpls_vtk_add_field(scene.vtk, "phi", scene.phi), bad, "there already");
    REFUSED(sdpls_vtk_add_field(scene.vtk, "other", other.phi), bad, "another grid");
    REFUSED(sdpls_vtk_add_vector(scene.vtk, "v", (sdpls_field *[]){scene.phi, NULL}), bad,
            "sdpls_vtk_add_vector: components[1] is NULL");
    close_scene(&scene);
    close_scene(&other);
}
END_TEST

START_TEST(bad_writes_are_refused)
{
    static char endless[5000];
    memset(endless, 'a', sizeof endless - 1);
    struct scene scene = open_scene(2, 9);
    sdpls_vtk *empty;
    OK(sdpls_vtk_create(scene.grid, &empty));
    REFUSED(sdpls_vtk_write(empty, "a.vti"), bad, "nothing to write");
    REFUSED(sdpls_vtk_write(NULL, "a.vti"), bad, "vtk is NULL");
    REFUSED(sdpls_vtk_write(scene.vtk, NULL), bad, "path is NULL");
    REFUSED(sdpls_vtk_write(scene.vtk, endless), bad, "the limit is");
    REFUSED(sdpls_vtk_write(scene.vtk, "a.vtk"), bad, "must end in .vti");
    REFUSED(sdpls_vtk_write_frame(scene.vtk, "a", 0), bad, "must end in .pvd");
    REFUSED(sdpls_vtk_write_frame(scene.vtk, "caf\xE9.pvd", 0), bad, "must be UTF-8");
    REFUSED(sdpls_vtk_write_frame(scene.vtk, "a.pvd", NAN), bad, "finite");
    ck_assert_int_eq(files_in_folder(), 0);
    OK(sdpls_vtk_write_frame(scene.vtk, "a.pvd", 2));
    REFUSED(sdpls_vtk_write_frame(scene.vtk, "a.pvd", 1), bad, "before the last frame's 2");
    OK(sdpls_vtk_write_frame(scene.vtk, "b.pvd", 1));
    sdpls_vtk_destroy(empty);
    close_scene(&scene);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("vtk");
    TCase *tcase = add_case_in_folder(suite, "vtk");
    tcase_add_test(tcase, a_decimal_comma_changes_no_byte);
    tcase_add_loop_test(tcase, a_full_disk_leaves_the_good_files, 0, 4);
    tcase_add_test(tcase, a_frame_is_an_image_like_any_other);
    tcase_add_test(tcase, a_missing_folder_is_named);
    tcase_add_test(tcase, a_series_of_the_first_release_continues);
    tcase_add_test(tcase, a_file_that_is_no_series_is_left_alone);
    tcase_add_test(tcase, a_failure_on_one_rank_leaves_no_file_on_any);
    tcase_add_test(tcase, bad_fields_are_refused);
    tcase_add_test(tcase, bad_writes_are_refused);
    return suite;
}
