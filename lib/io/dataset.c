#include "io/dataset.h"

#include "io/xml.h"

#include <inttypes.h>

enum { BATCH = 512 };

static const char *const axis_names[] = {"x", "y", "z"};

bool sdpls_dataset_is_rectilinear(const char *path)
{
    return sdpls_path_ends_in(path, ".vtr") || sdpls_path_ends_in(path, ".pvtr");
}

struct path sdpls_dataset_piece_path(const char *index_path, int rank)
{
    return sdpls_path_numbered(index_path, ".rank", rank,
                               sdpls_dataset_is_rectilinear(index_path) ? ".vtr" : ".vti");
}

/* VTK counts the cells' corners, both ends included, and a 2D grid has one layer of them. */
static void put_extent(struct draft *draft, const char *name, int dim, struct box box)
{
    sdpls_draft_print(draft, " %s=\"", name);
    for (int axis = 0; axis < 3; axis++)
        sdpls_draft_print(draft, "%" PRId64 " %" PRId64 "%s", box.lo[axis],
                          axis < dim ? box.hi[axis] : 0, axis < 2 ? " " : "\"");
}

static void put_origin_and_spacing(struct draft *draft, const sdpls_grid *grid)
{
    double spacing[3];
    for (int axis = 0; axis < 3; axis++)
        spacing[axis] =
            axis < grid->dim ? metric_uniform_width(grid, axis) : metric_least_width(grid);
    sdpls_xml_numbers(draft, "Origin", grid->lower, 3);
    sdpls_xml_numbers(draft, "Spacing", spacing, 3);
}

static void put_opening(struct draft *draft, const char *type, const sdpls_grid *grid,
                        struct box whole)
{
    sdpls_draft_print(draft,
                      "<?xml version=\"1.0\"?>\n"
                      "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" "
                      "header_type=\"UInt64\">\n  <%s",
                      type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian",
                      type);
    put_extent(draft, "WholeExtent", grid->dim, whole);
    if (!sdpls_dataset_is_rectilinear(draft->path.text))
        put_origin_and_spacing(draft, grid);
    sdpls_draft_print(draft, ">\n");
}

static void put_description(struct draft *draft, const char *tag, const char *name, int components)
{
    sdpls_draft_print(draft, "      <%s type=\"Float64\"", tag);
    sdpls_xml_text(draft, "Name", name);
    sdpls_draft_print(draft, " NumberOfComponents=\"%d\"", components);
}

/* Describes an array that follows the XML, after its size, and moves the offset past it. */
static void put_appended(struct draft *draft, const char *name, int components, uint64_t bytes,
                         uint64_t *offset)
{
    put_description(draft, "DataArray", name, components);
    sdpls_draft_print(draft, " format=\"appended\" offset=\"%" PRIu64 "\"/>\n", *offset);
    *offset += sizeof bytes + bytes;
}

static uint64_t bytes_of_faces(const sdpls_grid *grid, int axis, struct box box)
{
    return (uint64_t)(axis < grid->dim ? box_length(box, axis) + 1 : 1) * sizeof(double);
}

static void put_faces(struct draft *draft, const sdpls_grid *grid, int axis, struct box box)
{
    const uint64_t bytes = bytes_of_faces(grid, axis, box);
    sdpls_draft_write(draft, &bytes, sizeof bytes);
    for (int64_t i = box.lo[axis]; i < box.lo[axis] + (int64_t)(bytes / sizeof(double)); i++) {
        const double face = axis == grid->dim            ? 0
                            : i == grid->domain.hi[axis] ? grid->upper[axis]
                                                         : metric_face(grid, axis, i);
        sdpls_draft_write(draft, &face, sizeof face);
    }
}

static uint64_t bytes_of(const struct named_array *array, struct box box)
{
    return (uint64_t)(box_cells(box) * array->components) * sizeof(double);
}

static void put_batch(struct draft *draft, const struct named_array *array, struct box batch)
{
    double tuples[3 * BATCH];
    for (int component = 0; component < array->components; component++) {
        const sdpls_field *field = array->fields[component];
        struct patch to = {tuples + component, {array->components, 0, 0}, batch};
        if (field)
            sdpls_patch_copy(field->grid->isa, &field->values, &to);
        else
            sdpls_patch_fill(&to, 0);
    }
    sdpls_draft_write(draft, tuples, (size_t)bytes_of(array, batch));
}

static void put_values(struct draft *draft, const struct named_array *array, struct box box)
{
    uint64_t bytes = bytes_of(array, box);
    sdpls_draft_write(draft, &bytes, sizeof bytes);
    struct box rows = box_slice(box, 0, 0, 1);
    FOR_EACH_CELL (row, rows)
        for (int64_t start = box.lo[0]; start < box.hi[0]; start += BATCH) {
            struct box batch = {{start, row[1], row[2]}, {start + BATCH, row[1] + 1, row[2] + 1}};
            put_batch(draft, array, box_intersect(batch, box));
        }
}

sdpls_status sdpls_dataset_draft_piece(struct draft *draft, const char *path,
                                       const sdpls_grid *grid, const struct named_array *arrays)
{
    const bool rectilinear = sdpls_dataset_is_rectilinear(path);
    const char *type = rectilinear ? "RectilinearGrid" : "ImageData";
    const struct box box = lattice_local_box(grid);
    TRY(sdpls_draft_open(draft, path));
    put_opening(draft, type, grid, box);
    sdpls_draft_print(draft, "    <Piece");
    put_extent(draft, "Extent", grid->dim, box);
    sdpls_draft_print(draft, "><CellData>\n");
    uint64_t offset = 0;
    for (const struct named_array *array = arrays; array; array = array->next)
        put_appended(draft, array->name, array->components, bytes_of(array, box), &offset);
    sdpls_draft_print(draft, "    </CellData>");
    if (rectilinear) {
        sdpls_draft_print(draft, "<Coordinates>\n");
        for (int axis = 0; axis < 3; axis++)
            put_appended(draft, axis_names[axis], 1, bytes_of_faces(grid, axis, box), &offset);
        sdpls_draft_print(draft, "    </Coordinates>");
    }
    sdpls_draft_print(draft, "</Piece>\n  </%s>\n  <AppendedData encoding=\"raw\">\n_", type);
    for (const struct named_array *array = arrays; array; array = array->next)
        put_values(draft, array, box);
    for (int axis = 0; rectilinear && axis < 3; axis++)
        put_faces(draft, grid, axis, box);
    sdpls_draft_print(draft, "\n  </AppendedData>\n</VTKFile>\n");
    return sdpls_draft_close(draft);
}

sdpls_status sdpls_dataset_draft_index(struct draft *draft, const char *path,
                                       const sdpls_grid *grid, const struct named_array *arrays)
{
    const bool rectilinear = sdpls_dataset_is_rectilinear(path);
    const char *type = rectilinear ? "PRectilinearGrid" : "PImageData";
    TRY(sdpls_xml_check(sdpls_path_name(path), "the name of a .pvti or .pvtr file"));
    TRY(sdpls_draft_open(draft, path));
    put_opening(draft, type, grid, grid->domain);
    sdpls_draft_print(draft, "    <PCellData>\n");
    for (const struct named_array *array = arrays; array; array = array->next) {
        put_description(draft, "PDataArray", array->name, array->components);
        sdpls_draft_print(draft, "/>\n");
    }
    sdpls_draft_print(draft, "    </PCellData>\n");
    if (rectilinear) {
        sdpls_draft_print(draft, "    <PCoordinates>\n");
        for (int axis = 0; axis < 3; axis++) {
            put_description(draft, "PDataArray", axis_names[axis], 1);
            sdpls_draft_print(draft, "/>\n");
        }
        sdpls_draft_print(draft, "    </PCoordinates>\n");
    }
    for (int rank = 0; rank < grid->rank_count; rank++) {
        if (box_is_empty(grid->rank_boxes[rank]))
            continue;
        struct path piece = sdpls_dataset_piece_path(path, rank);
        sdpls_draft_print(draft, "    <Piece");
        put_extent(draft, "Extent", grid->dim, grid->rank_boxes[rank]);
        sdpls_xml_text(draft, "Source", sdpls_path_name(piece.text));
        sdpls_draft_print(draft, "/>\n");
    }
    sdpls_draft_print(draft, "  </%s>\n</VTKFile>\n", type);
    return sdpls_draft_close(draft);
}
