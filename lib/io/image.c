#include "io/image.h"

#include "io/xml.h"

#include <inttypes.h>

enum { BATCH = 512 };

struct path sdpls_image_piece_path(const char *index_path, int rank)
{
    return sdpls_path_numbered(index_path, ".rank", rank, ".vti");
}

/* VTK counts the cells' corners, both ends included, and a 2D image has one layer of them. */
static void put_extent(struct draft *draft, const char *name, int dim, struct box box)
{
    sdpls_draft_print(draft, " %s=\"", name);
    for (int axis = 0; axis < 3; axis++)
        sdpls_draft_print(draft, "%" PRId64 " %" PRId64 "%s", box.lo[axis],
                          axis < dim ? box.hi[axis] : 0, axis < 2 ? " " : "\"");
}

static void put_opening(struct draft *draft, const char *type, const sdpls_grid *grid,
                        struct box whole)
{
    const double spacing[3] = {grid->spacing[0], grid->spacing[1],
                               grid->dim == 3 ? grid->spacing[2] : grid->least_spacing};
    sdpls_draft_print(draft,
                      "<?xml version=\"1.0\"?>\n"
                      "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" "
                      "header_type=\"UInt64\">\n  <%s",
                      type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian",
                      type);
    put_extent(draft, "WholeExtent", grid->dim, whole);
    sdpls_xml_numbers(draft, "Origin", grid->lower, 3);
    sdpls_xml_numbers(draft, "Spacing", spacing, 3);
    sdpls_draft_print(draft, ">\n");
}

static void put_description(struct draft *draft, const char *tag, const struct named_array *array)
{
    sdpls_draft_print(draft, "      <%s type=\"Float64\"", tag);
    sdpls_xml_text(draft, "Name", array->name);
    sdpls_draft_print(draft, " NumberOfComponents=\"%d\"", array->components);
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

sdpls_status sdpls_image_draft_piece(struct draft *draft, const char *path, const sdpls_grid *grid,
                                     const struct named_array *arrays)
{
    TRY(sdpls_draft_open(draft, path));
    put_opening(draft, "ImageData", grid, grid->own);
    sdpls_draft_print(draft, "    <Piece");
    put_extent(draft, "Extent", grid->dim, grid->own);
    sdpls_draft_print(draft, "><CellData>\n");
    uint64_t offset = 0;
    for (const struct named_array *array = arrays; array; array = array->next) {
        put_description(draft, "DataArray", array);
        sdpls_draft_print(draft, " format=\"appended\" offset=\"%" PRIu64 "\"/>\n", offset);
        offset += sizeof(uint64_t) + bytes_of(array, grid->own);
    }
    sdpls_draft_print(draft, "    </CellData></Piece>\n  </ImageData>\n"
                             "  <AppendedData encoding=\"raw\">\n_");
    for (const struct named_array *array = arrays; array; array = array->next)
        put_values(draft, array, grid->own);
    sdpls_draft_print(draft, "\n  </AppendedData>\n</VTKFile>\n");
    return sdpls_draft_close(draft);
}

sdpls_status sdpls_image_draft_index(struct draft *draft, const char *path, const sdpls_grid *grid,
                                     const struct named_array *arrays)
{
    TRY(sdpls_xml_check(sdpls_path_name(path), "the name of a .pvti file"));
    TRY(sdpls_draft_open(draft, path));
    put_opening(draft, "PImageData", grid, grid->domain);
    sdpls_draft_print(draft, "    <PCellData>\n");
    for (const struct named_array *array = arrays; array; array = array->next) {
        put_description(draft, "PDataArray", array);
        sdpls_draft_print(draft, "/>\n");
    }
    sdpls_draft_print(draft, "    </PCellData>\n");
    for (int rank = 0; rank < grid->rank_count; rank++) {
        if (box_is_empty(grid->rank_boxes[rank]))
            continue;
        struct path piece = sdpls_image_piece_path(path, rank);
        sdpls_draft_print(draft, "    <Piece");
        put_extent(draft, "Extent", grid->dim, grid->rank_boxes[rank]);
        sdpls_xml_text(draft, "Source", sdpls_path_name(piece.text));
        sdpls_draft_print(draft, "/>\n");
    }
    sdpls_draft_print(draft, "  </PImageData>\n</VTKFile>\n");
    return sdpls_draft_close(draft);
}
