#include "scenes/array.h"

#include "scenes/random.h"
#include "support/support.h"

#include <sys/mman.h>
#include <unistd.h>

static const uint64_t signalling_nan = 0x7ff4000000000bad;

void fill_with_unset(void *memory, size_t bytes)
{
    for (size_t done = 0; done + sizeof(double) <= bytes; done += sizeof(double))
        memcpy((char *)memory + done, &signalling_nan, sizeof(double));
}

struct layout random_layout(uint64_t *random)
{
    struct layout layout = {0};
    random_order(random, 3, layout.rank);
    for (int axis = 0; axis < 3; axis++)
        layout.reversed[axis] = one_in(random, 4);
    layout.ghosts = one_in(random, 2) ? 0 : random_below(random, 4);
    layout.padding = one_in(random, 2) ? 0 : random_below(random, 6);
    layout.companions = one_in(random, 4) ? 1 + random_below(random, 3) : 0;
    return layout;
}

static size_t page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

static void set_access(const void *start, size_t bytes, int access)
{
    const size_t into_page = (uintptr_t)start % page_size();
    if (mprotect((char *)start - into_page, bytes + into_page, access) != 0)
        ck_abort_msg("mprotect failed");
}

/* Gives the elements that the array spans. */
static size_t choose_strides(struct array *array, int dim, struct layout layout, int *slowest)
{
    ptrdiff_t stride = 1 + layout.companions;
    for (int rank = 0, placed = 0; rank < 3; rank++)
        for (int axis = 0; axis < dim; axis++) {
            if (layout.rank[axis] != rank)
                continue;
            if (++placed == dim && layout.far_stride)
                stride = layout.far_stride;
            array->strides[axis] = stride;
            stride *= array->length[axis] + 2 * layout.ghosts + layout.padding;
            *slowest = axis;
        }
    return (size_t)stride;
}

struct array make_array(int dim, const int64_t length[3], struct layout layout)
{
    struct array array = {.length = {length[0], length[1], dim == 3 ? length[2] : 1}};
    int slowest = 0;
    array.size = choose_strides(&array, dim, layout, &slowest);
    const size_t bytes = array.size * sizeof(double), page = page_size();
    array.mapped_bytes = (bytes + page - 1) / page * page + 2 * page;
    array.mapping = mmap(NULL, array.mapped_bytes, PROT_NONE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (array.mapping == MAP_FAILED)
        ck_abort_msg("no address space for %zu bytes", bytes);
    /* Only one end can touch a faulting page, so the lengths decide which. */
    char *start = array.mapping + (length[1] % 2 ? page : array.mapped_bytes - page - bytes);
    array.first = (double *)(void *)start;
    if (layout.far_stride) {
        layout.far_stride = 0;
        struct array near = array;
        choose_strides(&near, dim, layout, &slowest);
        for (int64_t slab = 0; slab < array.length[slowest] + 2 * layout.ghosts; slab++)
            set_access(array.first + slab * array.strides[slowest],
                       (size_t)near.strides[slowest] * sizeof(double), PROT_READ | PROT_WRITE);
    } else {
        array.memory = array.first;
        protect_array(&array, false);
        fill_with_unset(array.memory, bytes);
    }
    array.first += layout.companions / 2;
    for (int axis = 0; axis < dim; axis++) {
        array.first += array.strides[axis] *
                       (layout.ghosts + (layout.reversed[axis] ? array.length[axis] - 1 : 0));
        array.strides[axis] *= layout.reversed[axis] ? -1 : 1;
    }
    return array;
}

void free_array(struct array *array)
{
    if (array->mapping)
        munmap(array->mapping, array->mapped_bytes);
    *array = (struct array){0};
}

void protect_array(const struct array *array, bool read_only)
{
    if (array->memory)
        set_access(array->memory, array->size * sizeof(double),
                   read_only ? PROT_READ : PROT_READ | PROT_WRITE);
}

bool ghosts_are_untouched(const struct array *array)
{
    size_t unset = 0;
    for (size_t i = 0; array->memory && i < array->size; i++)
        unset += memcmp(&array->memory[i], &signalling_nan, sizeof(double)) == 0;
    return !array->memory || unset == array->size - array_count(array);
}
