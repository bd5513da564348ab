/* A host's list of outputs, and what they hold between updates. */
#include "base/memory.h"
#include "geometry/outputs.h"

struct sdpls_geometry {
    sdpls_field *phi;
    struct request request;
    sdpls_field *fields[MOST_RESULTS];
    uint64_t revisions[MOST_RESULTS]; /* of the fields, after the last update */
    struct kept_halo halo;
    struct written written;
};

static const char *const names[QUANTITIES] = {"curvature", "fraction",      "crossing",
                                              "normal",    "smoothed step", "delta"};

sdpls_status sdpls_geometry_create(sdpls_field *phi, sdpls_geometry **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    REQUIRE_POINTER(phi);
    TRY(sdpls_field_ask_for_band(phi));
    sdpls_geometry *geometry;
    ALLOCATE(geometry, 1, "a list of outputs");
    geometry->phi = sdpls_field_retain(phi);
    geometry->request = (struct request){.fields = geometry->fields,
                                         .width = SMOOTHING_WIDTH * metric_largest_width(phi->grid),
                                         .kept = &geometry->halo,
                                         .written = &geometry->written};
    *out = geometry;
    return SDPLS_OK;
}

static void forget_contents(sdpls_geometry *geometry)
{
    free(geometry->written.verdicts);
    free(geometry->written.rows);
    geometry->written = (struct written){0};
}

void sdpls_geometry_destroy(sdpls_geometry *geometry)
{
    if (!geometry)
        return;
    forget_contents(geometry);
    sdpls_halo_destroy(geometry->halo.halo);
    for (int i = 0; i < geometry->request.count; i++)
        sdpls_field_destroy(geometry->fields[i]);
    sdpls_field_destroy(geometry->phi);
    free(geometry);
}

static sdpls_status check_output(const sdpls_grid *grid, sdpls_quantity quantity, int axis)
{
    REQUIRE((int)quantity >= 0 && (int)quantity < QUANTITIES,
            "quantity = %d is not an sdpls_quantity", (int)quantity);
    if (quantity == SDPLS_QUANTITY_CROSSING || quantity == SDPLS_QUANTITY_NORMAL)
        return sdpls_grid_check_axis(grid, axis);
    REQUIRE(axis == 0, "axis = %d, but the %s has no axis; pass 0", axis, names[quantity]);
    return SDPLS_OK;
}

static sdpls_status check_apart(const sdpls_geometry *geometry, int replaced,
                                const sdpls_field *out)
{
    bool overlap;
    TRY(sdpls_field_check_partner(geometry->phi, out, "out"));
    TRY(sdpls_patches_overlap(&geometry->phi->values, &out->values, &overlap));
    REQUIRE(!overlap && out != geometry->phi,
            "out is phi, or overlaps it in memory; give it an array of its own");
    if (geometry->phi->immersion)
        TRY(sdpls_patches_overlap(&geometry->phi->immersion->field->values, &out->values,
                                  &overlap));
    REQUIRE(!overlap, "out is phi's solid, or overlaps it in memory; give it an array of its own");
    for (int i = 0; i < geometry->request.count; i++) {
        if (i == replaced)
            continue;
        const struct output other = geometry->request.outputs[i];
        TRY(sdpls_patches_overlap(&geometry->fields[i]->values, &out->values, &overlap));
        REQUIRE(!overlap && out != geometry->fields[i],
                "out overlaps the output for the %s (axis %d) in memory; give each its own array",
                names[other.quantity], other.axis);
    }
    return SDPLS_OK;
}

sdpls_status sdpls_geometry_set_output(sdpls_geometry *geometry, sdpls_quantity quantity, int axis,
                                       sdpls_field *out)
{
    REQUIRE_POINTER(geometry);
    TRY(check_output(geometry->phi->grid, quantity, axis));
    struct request *request = &geometry->request;
    int slot = 0;
    while (slot < request->count &&
           (request->outputs[slot].quantity != quantity || request->outputs[slot].axis != axis))
        slot++;
    if (out) {
        TRY(check_apart(geometry, slot, out));
        sdpls_field_retain(out);
    }
    if (slot < request->count) {
        sdpls_field_destroy(geometry->fields[slot]);
        request->count--;
        request->outputs[slot] = request->outputs[request->count];
        geometry->fields[slot] = geometry->fields[request->count];
    }
    if (out) {
        request->outputs[request->count] = (struct output){quantity, axis};
        geometry->fields[request->count++] = out;
    }
    forget_contents(geometry);
    return SDPLS_OK;
}

sdpls_status sdpls_geometry_set_width(sdpls_geometry *geometry, double width)
{
    REQUIRE_POINTER(geometry);
    TRY(sdpls_check_smoothing_width(width));
    geometry->request.width = width;
    return SDPLS_OK;
}

/* Without the promise, or after another call has written to one, the outputs may hold anything. */
static sdpls_status recall_contents(sdpls_geometry *geometry)
{
    struct written *written = &geometry->written;
    const sdpls_grid *grid = geometry->phi->grid;
    const struct lattice blocks = lattice_of(grid, BLOCK, BLOCK, BLOCK);
    written->is_known &= known_band(geometry->phi) != NULL;
    for (int i = 0; i < geometry->request.count; i++)
        written->is_known &= geometry->revisions[i] == geometry->fields[i]->revision;
    if (!written->verdicts)
        ALLOCATE(written->verdicts, lattice_count(&blocks) + 1, "a map of the outputs");
    if (!written->rows)
        ALLOCATE(written->rows, (lattice_count(&blocks) + 1) * (1 + geometry->request.count),
                 "a map of the outputs");
    return SDPLS_OK;
}

sdpls_status sdpls_geometry_update(sdpls_geometry *geometry)
{
    REQUIRE_POINTER(geometry);
    TRY(sdpls_write_outputs(geometry->phi, &geometry->request, recall_contents(geometry)));
    for (int i = 0; i < geometry->request.count; i++)
        geometry->revisions[i] = geometry->fields[i]->revision;
    return SDPLS_OK;
}
