/* The public object, and the numbering of its drops. */
#include "geometry/drops/drops.h"

#include "base/memory.h"
#include "comm/ranks.h"
#include "geometry/measure.h"

#include <inttypes.h>

/* A component's name, with its wraps in the low bits. */
enum { WRAP_BITS = 3 };

static int64_t key_of(const struct part *part)
{
    return part->name << WRAP_BITS | part->wraps;
}

static int compare_keys(const void *a, const void *b)
{
    const int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
    return (first > second) - (first < second);
}

static sdpls_status allocate_lists(sdpls_drops *drops, int64_t **keys)
{
    ALLOCATE(*keys, drops->count + 1, "the list of drops");
    ALLOCATE(drops->list, drops->count + 1, "the list of drops");
    ALLOCATE(drops->label_of_part, drops->components.part_count + 1, "the list of drops");
    return SDPLS_OK;
}

/* Each rank enters the components whose roots it has into one list, which all then sort. */
static sdpls_status number_drops(sdpls_drops *drops, int64_t **keys)
{
    const struct components *components = &drops->components;
    int64_t next;
    for (int64_t i = 0; i < components->part_count; i++)
        drops->count += part_is_root(&components->parts[i]);
    TRY(sdpls_ranks_count_before(drops->grid, drops->count, &next));
    TRY(sdpls_ranks_reduce(drops->grid, REDUCE_SUM_INT64, &drops->count, 1));
    TRY(sdpls_ranks_agree(drops->grid, allocate_lists(drops, keys)));
    for (int64_t i = 0; i < components->part_count; i++)
        if (part_is_root(&components->parts[i]))
            (*keys)[next++] = key_of(&components->parts[i]);
    TRY(sdpls_ranks_reduce(drops->grid, REDUCE_SUM_INT64, *keys, drops->count));
    qsort(*keys, (size_t)drops->count, sizeof **keys, compare_keys);
    for (int64_t i = 0; i < drops->count; i++)
        drops->list[i].wraps = (*keys)[i] % (1 << WRAP_BITS);
    for (int64_t i = 0; i < components->part_count; i++) {
        const int64_t key = key_of(&components->parts[i]);
        const int64_t *found = bsearch(&key, *keys, (size_t)drops->count, sizeof key, compare_keys);
        drops->label_of_part[i] = found - *keys + 1;
    }
    return SDPLS_OK;
}

/* A lone centre where phi is 0, or next to it, encloses nothing, and has no centroid. */
static void forget_empty_drops(sdpls_drops *drops, int64_t *new_label)
{
    const int64_t count = drops->count;
    drops->count = 0;
    for (int64_t i = 0; i < count; i++) {
        const bool is_kept = drops->list[i].volume > 0;
        if (is_kept)
            drops->list[drops->count++] = drops->list[i];
        new_label[i] = is_kept ? drops->count : 0;
    }
    for (int64_t i = 0; i < drops->components.part_count; i++)
        drops->label_of_part[i] = new_label[drops->label_of_part[i] - 1];
}

static sdpls_status find_drops(sdpls_drops *drops, const struct range_scan *scan)
{
    sdpls_status status = sdpls_components_init(&drops->components, drops->grid, BY_CORNERS, 0);
    if (status == SDPLS_OK)
        status = sdpls_drops_find_members(drops, scan);
    TRY(sdpls_ranks_agree(drops->grid, status));
    TRY(sdpls_components_find(&drops->components, drops->members, drops->member_blocks));
    int64_t *numbers = NULL;
    status = number_drops(drops, &numbers);
    if (status == SDPLS_OK)
        status = sdpls_drops_measure(drops, scan);
    if (status == SDPLS_OK)
        forget_empty_drops(drops, numbers);
    free(numbers);
    return status;
}

static sdpls_status start(const sdpls_field *phi, sdpls_phase phase, sdpls_drops **out)
{
    REQUIRE_POINTER(out);
    REQUIRE(phase == SDPLS_PHASE_INSIDE || phase == SDPLS_PHASE_OUTSIDE,
            "phase = %d is neither SDPLS_PHASE_INSIDE nor SDPLS_PHASE_OUTSIDE", (int)phase);
    ALLOCATE(*out, 1, "the drops");
    (*out)->grid = sdpls_grid_retain(phi->grid);
    (*out)->phase = phase;
    return SDPLS_OK;
}

sdpls_status sdpls_drops_create(const sdpls_field *phi, sdpls_phase phase, sdpls_drops **out)
{
    if (out)
        *out = NULL;
    REQUIRE_POINTER(phi);
    struct range_scan scan = {0};
    const int setting = (int)phase;
    sdpls_status status =
        sdpls_ranks_compare(phi->grid, start(phi, phase, out), &setting, sizeof setting, "phase");
    if (!out || !*out)
        return TRACE(status);
    if (status == SDPLS_OK)
        status = sdpls_measure_open(&scan, phi, SDPLS_OK);
    if (status == SDPLS_OK)
        status = find_drops(*out, &scan);
    sdpls_scan_close(&scan);
    if (status != SDPLS_OK) {
        sdpls_drops_destroy(*out);
        *out = NULL;
    }
    return TRACE(status);
}

sdpls_status sdpls_drops_get_count(const sdpls_drops *drops, int64_t *count)
{
    REQUIRE_POINTER(drops);
    REQUIRE_POINTER(count);
    *count = drops->count;
    return SDPLS_OK;
}

sdpls_status sdpls_drops_get(const sdpls_drops *drops, int64_t index, double *volume, double *area,
                             double centroid[])
{
    REQUIRE_POINTER(drops);
    REQUIRE(index >= 0 && index < drops->count,
            "index = %" PRId64 ", but the count of drops is %" PRId64 "; indices start at 0", index,
            drops->count);
    const struct drop *drop = &drops->list[index];
    if (volume)
        *volume = drop->volume;
    if (area)
        *area = drop->area;
    if (centroid)
        memcpy(centroid, drop->centroid, (size_t)drops->grid->dim * sizeof *centroid);
    return SDPLS_OK;
}

sdpls_status sdpls_drops_get_labels(const sdpls_drops *drops, sdpls_field *out)
{
    REQUIRE_POINTER(drops);
    REQUIRE_POINTER(out);
    TRY(sdpls_grid_check_same(drops->grid, out->grid, "out"));
    const struct components *components = &drops->components;
    const struct lattice blocks = lattice_of(drops->grid, BLOCK, BLOCK, BLOCK);
    sdpls_patch_fill(&out->values, 0);
    for (int64_t block = 0; block < drops->member_blocks; block++) {
        const struct box box = lattice_cells(&blocks, drops->members[block].index);
        for (int64_t i = components->first_fragment[block];
             i < components->first_fragment[block + 1]; i++) {
            const struct fragment *fragment = &components->fragments[i];
            FOR_EACH_CELL (cell, box)
                if (mask_has(&fragment->cells, offset_in_block(box, cell)))
                    *patch_at(&out->values, cell) = (double)drops->label_of_part[fragment->part];
        }
    }
    out->revision++;
    return SDPLS_OK;
}

void sdpls_drops_destroy(sdpls_drops *drops)
{
    if (!drops)
        return;
    sdpls_components_clear(&drops->components);
    sdpls_grid_destroy(drops->grid);
    free(drops->members);
    free(drops->label_of_part);
    free(drops->list);
    free(drops);
}
