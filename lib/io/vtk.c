/* The writer. All files of an output are drafted, on all ranks, before any of them is replaced. */
#include "base/memory.h"
#include "comm/ranks.h"
#include "io/dataset.h"
#include "io/series.h"
#include "io/xml.h"

#include <locale.h>
#include <sdpls/vtk.h>

struct sdpls_vtk {
    sdpls_grid *grid;
    struct named_array *arrays;
    struct path last_series;
    double last_time;
};

struct writing {
    struct draft piece, index, series;
    locale_t c_locale, host_locale;
};

sdpls_status sdpls_vtk_create(sdpls_grid *grid, sdpls_vtk **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    REQUIRE_POINTER(grid);
    for (int axis = 0; axis < grid->dim; axis++)
        REQUIRE(grid->domain.hi[axis] < INT32_MAX,
                "axis %d has too many cells for VTK, which counts them in 32 bits", axis);
    ALLOCATE(*out, 1, "a VTK writer");
    (*out)->grid = sdpls_grid_retain(grid);
    return SDPLS_OK;
}

void sdpls_vtk_destroy(sdpls_vtk *vtk)
{
    if (!vtk)
        return;
    while (vtk->arrays) {
        struct named_array *array = vtk->arrays;
        vtk->arrays = array->next;
        for (int component = 0; component < array->components; component++)
            sdpls_field_destroy(array->fields[component]);
        free(array);
    }
    sdpls_grid_destroy(vtk->grid);
    free(vtk);
}

static sdpls_status add_array(sdpls_vtk *vtk, const char *name, sdpls_field *const fields[],
                              int count)
{
    REQUIRE_POINTER(name);
    REQUIRE(name[0] != '\0', "name is empty");
    TRY(sdpls_xml_check(name, "name"));
    struct named_array **end = &vtk->arrays;
    for (; *end; end = &(*end)->next)
        REQUIRE(strcmp((*end)->name, name) != 0, "a field named \"%.700s\" is there already", name);

    size_t name_size = strlen(name) + 1;
    struct named_array *array = sdpls_allocate_zeros(1, sizeof *array + name_size, "a name");
    if (!array)
        return SDPLS_ERROR_MEMORY;
    memcpy(array->name, name, name_size);
    array->components = count == 1 ? 1 : 3;
    for (int component = 0; component < count; component++)
        array->fields[component] = sdpls_field_retain(fields[component]);
    *end = array;
    return SDPLS_OK;
}

sdpls_status sdpls_vtk_add_field(sdpls_vtk *vtk, const char *name, sdpls_field *field)
{
    REQUIRE_POINTER(vtk);
    REQUIRE_POINTER(field);
    TRY(sdpls_grid_check_same(vtk->grid, field->grid, "field"));
    return TRACE(add_array(vtk, name, &field, 1));
}

sdpls_status sdpls_vtk_add_vector(sdpls_vtk *vtk, const char *name, sdpls_field *const components[])
{
    REQUIRE_POINTER(vtk);
    REQUIRE_POINTER(components);
    for (int axis = 0; axis < vtk->grid->dim; axis++) {
        REQUIRE(components[axis] != NULL, "components[%d] is NULL", axis);
        TRY(sdpls_grid_check_same(vtk->grid, components[axis]->grid, "a component"));
    }
    return TRACE(add_array(vtk, name, components, vtk->grid->dim));
}

/* Numbers are written and read in the C locale, which only this thread sees until end_output. */
static sdpls_status begin_output(const sdpls_vtk *vtk, const char *path, struct writing *output)
{
    TRY(sdpls_path_check(path));
    REQUIRE(vtk->arrays != NULL, "there is nothing to write; call sdpls_vtk_add_field first");
    output->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!output->c_locale)
        return FAIL(SDPLS_ERROR_MEMORY, "out of memory for the C locale");
    output->host_locale = uselocale(output->c_locale);
    return SDPLS_OK;
}

static sdpls_status begin_together(const sdpls_vtk *vtk, const char *path, double time,
                                   struct writing *output)
{
    struct {
        double time;
        struct path path;
    } request = {time, {""}};
    sdpls_status status = begin_output(vtk, path, output);
    if (status == SDPLS_OK)
        memcpy(request.path.text, path, strlen(path) + 1);
    return sdpls_ranks_compare(vtk->grid, status, &request, sizeof request, "the path or the time");
}

static void end_output(struct writing *output)
{
    sdpls_draft_discard(&output->piece);
    sdpls_draft_discard(&output->index);
    sdpls_draft_discard(&output->series);
    if (output->c_locale) {
        uselocale(output->host_locale);
        freelocale(output->c_locale);
    }
}

static sdpls_status check_extension(const sdpls_grid *grid, const char *path, bool *is_index)
{
    const bool several = grid->rank_count > 1, uniform = metric_is_uniform(grid);
    const bool is_piece = sdpls_path_ends_in(path, ".vti") || sdpls_path_ends_in(path, ".vtr");
    *is_index = sdpls_path_ends_in(path, ".pvti") || sdpls_path_ends_in(path, ".pvtr");
    static const char *const choices[2][2] = {
        {".vtr or .pvtr, as the grid is stretched", ".vti, .pvti, .vtr or .pvtr"},
        {".pvtr, as the grid is stretched and on several ranks",
         ".pvti or .pvtr, as the grid is on several ranks"}};
    REQUIRE((*is_index || (is_piece && !several)) &&
                (uniform || sdpls_dataset_is_rectilinear(path)),
            "path \"%.700s\" must end in %s", path, choices[several][uniform]);
    return SDPLS_OK;
}

static sdpls_status draft_dataset(const sdpls_vtk *vtk, const char *path, struct writing *output)
{
    const sdpls_grid *grid = vtk->grid;
    bool is_index;
    TRY(check_extension(grid, path, &is_index));
    if (!is_index)
        return sdpls_dataset_draft_piece(&output->piece, path, grid, vtk->arrays);
    if (grid->rank == 0)
        TRY(sdpls_dataset_draft_index(&output->index, path, grid, vtk->arrays));
    if (box_is_empty(lattice_local_box(grid)))
        return SDPLS_OK;
    struct path piece = sdpls_dataset_piece_path(path, grid->rank);
    return sdpls_dataset_draft_piece(&output->piece, piece.text, grid, vtk->arrays);
}

/* A file is in place before the one that lists it. */
static sdpls_status write_dataset(const sdpls_vtk *vtk, const char *path, struct writing *output)
{
    TRY(sdpls_ranks_agree(vtk->grid, draft_dataset(vtk, path, output)));
    TRY(sdpls_ranks_agree(vtk->grid, sdpls_draft_commit(&output->piece)));
    return sdpls_ranks_agree(vtk->grid, sdpls_draft_commit(&output->index));
}

sdpls_status sdpls_vtk_write(sdpls_vtk *vtk, const char *path)
{
    REQUIRE_POINTER(vtk);
    struct writing output = {0};
    sdpls_status status = begin_together(vtk, path, 0, &output);
    if (status == SDPLS_OK)
        status = write_dataset(vtk, path, &output);
    end_output(&output);
    return TRACE(status);
}

static const char *frame_extension(const sdpls_grid *grid)
{
    if (metric_is_uniform(grid))
        return grid_is_distributed(grid) ? ".pvti" : ".vti";
    return grid_is_distributed(grid) ? ".pvtr" : ".vtr";
}

static sdpls_status draft_series(const sdpls_vtk *vtk, const char *path, double time,
                                 struct writing *output, int64_t *frame)
{
    REQUIRE(sdpls_path_ends_in(path, ".pvd"), "path \"%.700s\" must end in .pvd", path);
    REQUIRE(is_within(time, LARGEST_VALUE), "time = %g must be finite, and within %g", time,
            LARGEST_VALUE);
    REQUIRE(strcmp(path, vtk->last_series.text) != 0 || time >= vtk->last_time,
            "time = %g is before the last frame's %g; to drop the later frames, use a new writer",
            time, vtk->last_time);
    if (vtk->grid->rank != 0)
        return SDPLS_OK;
    return sdpls_series_draft(&output->series, path, time, frame_extension(vtk->grid), frame);
}

static sdpls_status write_frame(sdpls_vtk *vtk, const char *path, double time,
                                struct writing *output)
{
    const sdpls_grid *grid = vtk->grid;
    int64_t frame = 0;
    TRY(begin_together(vtk, path, time, output));
    TRY(sdpls_ranks_agree(grid, draft_series(vtk, path, time, output, &frame)));
    TRY(sdpls_ranks_broadcast(grid, 0, &frame, sizeof frame));
    struct path file = sdpls_series_frame_path(path, frame, frame_extension(grid));
    TRY(write_dataset(vtk, file.text, output));
    TRY(sdpls_ranks_agree(grid, sdpls_draft_commit(&output->series)));
    (void)snprintf(vtk->last_series.text, PATH_SIZE, "%s", path);
    vtk->last_time = time;
    return SDPLS_OK;
}

sdpls_status sdpls_vtk_write_frame(sdpls_vtk *vtk, const char *path, double time)
{
    REQUIRE_POINTER(vtk);
    struct writing output = {0};
    sdpls_status status = write_frame(vtk, path, time, &output);
    end_output(&output);
    return TRACE(status);
}
