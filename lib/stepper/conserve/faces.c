#include "stepper/conserve/faces.h"

#include "base/threads.h"
#include "geometry/flux/face_velocity.h"
#include "geometry/flux/faces.h"
#include "stepper/flow/flow.h"

static struct box faces_read(const sdpls_grid *grid, const struct volume_block *block, int axis)
{
    const struct box box = box_slice(block->cells, axis, block->cells.lo[axis] - FACE_MARGIN,
                                     block->cells.hi[axis] + 1 + FACE_MARGIN);
    if (grid_is_periodic(grid, axis))
        return box;
    return box_intersect(box, box_slice(box, axis, 0, grid->domain.hi[axis] + 1));
}

static int face_room(int dim)
{
    return dim == 3 ? BLOCK_FACES : BLOCK_FACES / BLOCK;
}

/* Both ends of a periodic axis are one face, and get one value. */
static void locate_faces(const sdpls_grid *grid, struct box box, int normal, double *x)
{
    const int64_t cells = grid->domain.hi[normal];
    for (int axis = 0; axis < grid->dim; axis++)
        FOR_EACH_CELL (face, box) {
            const int64_t index = face[axis];
            *x++ = axis != normal ? metric_centre(grid, axis, index)
                   : grid_is_periodic(grid, axis)
                       ? metric_face(grid, axis, (index % cells + cells) % cells)
                       : metric_face(grid, axis, index);
        }
}

static sdpls_status sample_block(void *context, int64_t item, int thread)
{
    const struct face_flow *flow = context;
    const sdpls_grid *grid = flow->conserver->grid;
    const sdpls_velocity *velocity = flow->conserver->stepper->velocity;
    struct volume_block *block = flow->conserver->marked.items[item];
    if (velocity->separable && block->faces_revision == velocity->revision + 1)
        return SDPLS_OK;
    double *x = conserve_scratch(flow->conserver, thread) + PADDED_SCRATCH;
    double *values = x + 3 * BLOCK_FACES;
    const double t = velocity->separable ? 0 : clock_time(flow->conserver->stepper, flow->t);
    block->faces_revision = 0;
    for (int axis = 0; axis < grid->dim; axis++) {
        const struct box box = faces_read(grid, block, axis);
        locate_faces(grid, box, axis, x);
        memset(values, 0, (size_t)(grid->dim * box_cells(box)) * sizeof *values);
        const int result = velocity->value(velocity->user, t, (size_t)box_cells(box), x, values);
        if (result != 0)
            return FAIL(SDPLS_ERROR_CALLBACK, "the velocity callback failed with %d at t = %g",
                        result, t);
        for (int a = 0; a < grid->dim; a++) {
            const struct patch component = patch_packed(values + a * box_cells(box), box);
            TRY(sdpls_check_component(grid, 0, a, &component));
        }
        memcpy(block->faces + axis * face_room(grid->dim), values + axis * box_cells(box),
               (size_t)box_cells(box) * sizeof *values);
    }
    block->faces_revision = velocity->separable ? velocity->revision + 1 : 0;
    return SDPLS_OK;
}

sdpls_status sdpls_prepare_faces(struct face_flow *flow, struct conserver *conserver, double t,
                                 double dt)
{
    sdpls_stepper *stepper = conserver->stepper;
    const int dim = conserver->grid->dim;
    double factors[3];
    for (int i = 0; i < 3; i++)
        TRY(sdpls_velocity_factor(stepper->velocity, clock_time(stepper, t + i * dt / 2),
                                  &factors[i]));
    *flow = (struct face_flow){conserver, t + dt / 2,
                               dt * ((factors[0] + 4 * factors[1] + factors[2]) / 6)};
    if (velocity_has_arrays(stepper->velocity))
        return sdpls_flow_finish_halos(stepper);
    for (int64_t i = 0; i < conserver->marked.count; i++)
        if (!conserver->marked.items[i]->faces)
            ALLOCATE(conserver->marked.items[i]->faces, dim * face_room(dim),
                     "the velocity on faces");
    return sdpls_parallel_for(stepper->velocity->thread_safe ? stepper->call.threads : 1,
                              conserver->marked.count, sample_block, flow);
}

static void read_array(const sdpls_stepper *stepper, int set, int axis, const struct patch *to)
{
    const sdpls_grid *grid = stepper->grid;
    const int face_axis = stepper->velocity->placement == SDPLS_AT_FACES ? axis : AT_CENTRES;
    const struct patch own =
        patch_part(&stepper->velocity->arrays[set].component[axis],
                   sdpls_owned_values(grid, lattice_local_box(grid), face_axis));
    sdpls_patch_copy(grid->isa, &own, to);
    if (!box_covers(own.box, to->box))
        sdpls_halo_read(stepper->work.flow[set].halos[axis], to);
}

/* Arrays change linearly between the call's ends. */
static void read_at_middle(const struct face_flow *flow, int axis, const struct patch *to,
                           double *spare)
{
    const sdpls_stepper *stepper = flow->conserver->stepper;
    read_array(stepper, 0, axis, to);
    if (!velocity_has_end(stepper->velocity))
        return;
    const struct patch end = patch_packed(spare, to->box);
    const double interval = stepper->call.end - stepper->call.start;
    const double share = interval > 0 ? smaller((flow->t - stepper->call.start) / interval, 1) : 0;
    read_array(stepper, 1, axis, &end);
    for (int64_t i = box_cells(to->box) - 1; i >= 0; i--)
        to->first[i] += share * (spare[i] - to->first[i]);
}

/* Values at centres say nothing of a side. An open one continues them, and any other is shut. */
static double face_from_centres(const sdpls_grid *grid, const struct patch *centres, int axis,
                                const int64_t face[3])
{
    const ptrdiff_t stride = centres->stride[axis];
    const bool upper = face[axis] == grid->domain.hi[axis];
    if (grid_is_periodic(grid, axis) || (face[axis] > 0 && !upper)) {
        const double *above = patch_at(centres, face);
        return value_between(grid, axis, face[axis], above[-stride], above[0]);
    }
    if (grid->sides[2 * axis + upper].kind != SDPLS_BOUNDARY_OPEN)
        return 0;
    int64_t cell[3] = {face[0], face[1], face[2]};
    cell[axis] -= upper;
    const double *edge = patch_at(centres, cell);
    const ptrdiff_t inward = grid->domain.hi[axis] == 1 ? 0 : upper ? -stride : stride;
    const int64_t index = cell[axis];
    const double width = metric_width(grid, axis, index);
    return edge[0] + (edge[0] - edge[inward]) *
                         (width / (width + metric_width(grid, axis, upper ? index - 1 : 1)));
}

void sdpls_read_faces(const struct face_flow *flow, const struct volume_block *block, int thread,
                      struct patch faces[3])
{
    const sdpls_grid *grid = flow->conserver->grid;
    const sdpls_velocity *velocity = flow->conserver->stepper->velocity;
    double *scratch = conserve_scratch(flow->conserver, thread) + PADDED_SCRATCH;
    double *spare = scratch + 3 * BLOCK_FACES;
    for (int axis = 0; axis < grid->dim; axis++) {
        const struct box box = faces_read(grid, block, axis);
        if (!velocity_has_arrays(velocity)) {
            faces[axis] = patch_packed(block->faces + axis * face_room(grid->dim), box);
            continue;
        }
        const struct patch *array = &velocity->arrays[0].component[axis];
        if (velocity->placement == SDPLS_AT_FACES && !velocity_has_end(velocity) &&
            box_covers(sdpls_owned_values(grid, lattice_local_box(grid), axis), box)) {
            faces[axis] = patch_part(array, box);
            continue;
        }
        faces[axis] = patch_packed(scratch + axis * BLOCK_FACES, box);
        if (velocity->placement == SDPLS_AT_FACES) {
            read_at_middle(flow, axis, &faces[axis], spare);
            continue;
        }
        const struct patch centres = patch_packed(
            spare, grid_clip(grid, box_slice(box, axis, box.lo[axis] - 1, box.hi[axis])));
        read_at_middle(flow, axis, &centres, spare + box_cells(centres.box));
        FOR_EACH_CELL (face, box)
            *patch_at(&faces[axis], face) = face_from_centres(grid, &centres, axis, face);
    }
}
