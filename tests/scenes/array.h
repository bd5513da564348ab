/* A host's array. All that is not interior holds a signalling NaN, and the pages on either side of
 * it fault. */
#ifndef TESTS_SCENES_ARRAY_H
#define TESTS_SCENES_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zero is packed, with x fastest. */
struct layout {
    int rank[3]; /* axes of a lower rank run faster; ties go to the lower axis */
    bool reversed[3];
    int ghosts, padding;
    int companions;       /* other components, interleaved with this one */
    ptrdiff_t far_stride; /* of the slowest axis, if not 0; what lies between is not mapped */
};

struct layout random_layout(uint64_t *random);

struct array {
    double *first;
    ptrdiff_t strides[3];
    int64_t length[3];
    char *mapping;
    size_t mapped_bytes;
    double *memory; /* NULL with a far stride */
    size_t size;
};

struct array make_array(int dim, const int64_t length[3], struct layout layout);
void free_array(struct array *array);

/* Makes any write a fault, or allows writes again. */
void protect_array(const struct array *array, bool read_only);

bool ghosts_are_untouched(const struct array *array);

static inline size_t array_count(const struct array *array)
{
    return (size_t)(array->length[0] * array->length[1] * array->length[2]);
}

static inline double *array_at(const struct array *array, const int64_t cell[3])
{
    return array->first + cell[0] * array->strides[0] + cell[1] * array->strides[1] +
           cell[2] * array->strides[2];
}

/* Writes bits alone, since even moving a signalling NaN traps on some processors. */
void fill_with_unset(void *memory, size_t bytes);

#endif
