#include "stepper/conserve/kernels/cells.h"

#include "simd/prefetch.h"
#include "simd/simd.h"

INLINE vec v_load_floats(const float *from)
{
    vec value;
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
        value[lane] = from[lane];
    return value;
}

INLINE void v_store_floats(float *to, vec value)
{
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
        to[lane] = (float)value[lane];
}

INLINE uint64_t row_bits(unsigned bits, int j, const struct block_shape *shape)
{
    return (uint64_t)(bits & ((1U << shape->length[0]) - 1)) << BLOCK * j;
}

INLINE unsigned lanes_of(const struct cell_mask *mask, int i, int j, int k)
{
    return (unsigned)(mask->plane[k] >> (i + BLOCK * j)) & ALL_LANES;
}

void KERNEL_NAME(negative_cells)(const double *phi, const ptrdiff_t stride[3],
                                 const struct block_shape *shape, const double *next,
                                 struct cell_mask *negative)
{
    *negative = (struct cell_mask){{0}};
    for (int k = 0; k < shape->length[2]; k++) {
        uint64_t plane = 0;
        for (int j = 0; j < shape->length[1]; j++) {
            prefetch_next(next, j * stride[1] + k * stride[2]);
            unsigned bits = 0;
            UNROLLED_FOR (int i = 0; i < BLOCK; i += LANES)
                bits |= v_negative_lanes(v_load(phi + i + j * stride[1] + k * stride[2])) << i;
            plane |= row_bits(bits, j, shape);
        }
        negative->plane[k] = plane;
    }
}

void KERNEL_NAME(pack_fractions)(const double *fraction, const struct cell_mask *known,
                                 const struct cell_mask *negative, struct fractions *packed)
{
    double *next = packed->values;
    packed->cut = (struct cell_mask){{0}};
    packed->full = *negative;
    for (int k = 0; k < BLOCK; k++) {
        const uint64_t cells = known->plane[k];
        if (!cells)
            continue;
        const double *plane = fraction + result_offset(0, 0, k);
        uint64_t not_empty = 0, not_full = 0;
#pragma GCC unroll 32
        for (int at = 0; at < BLOCK * BLOCK; at += LANES) {
            not_empty |= (uint64_t)v_mask_bits(v_differs(v_load(plane + at), v_set(0))) << at;
            not_full |= (uint64_t)v_mask_bits(v_differs(v_load(plane + at), v_set(1))) << at;
        }
        packed->full.plane[k] = (cells & ~not_full) | (~cells & negative->plane[k]);
        packed->cut.plane[k] = cells & not_full & not_empty;
        for (uint64_t left = packed->cut.plane[k]; left; left &= left - 1)
            *next++ = plane[__builtin_ctzll(left)];
    }
    packed->count = (int)(next - packed->values);
}

void KERNEL_NAME(unpack_fractions)(const struct fractions *packed, uint64_t rows, double *fraction)
{
    for (; rows; rows &= rows - 1) {
        const int row = __builtin_ctzll(rows);
        UNROLLED_FOR (int i = 0; i < BLOCK; i += LANES)
            v_store(fraction + BLOCK * row + i,
                    v_select(v_bits_mask(lanes_of(&packed->full, i, row % BLOCK, row / BLOCK)),
                             v_set(1), v_set(0)));
    }
    const double *next = packed->values;
    for (int k = 0; k < BLOCK; k++)
        for (uint64_t left = packed->cut.plane[k]; left; left &= left - 1)
            fraction[result_offset(0, 0, k) + __builtin_ctzll(left)] = *next++;
}

enum { PAD = 2, PADDED_EDGE = BLOCK + 2 * PAD };

/* A bit for each row of a plane that has a cell, or is within the padding of one; from j = -PAD. */
INLINE unsigned rows_around(uint64_t plane)
{
    const uint64_t low = UINT64_C(0x7f7f7f7f7f7f7f7f),
                   tops = (((plane & low) + low) | plane) & ~low;
    unsigned rows = (unsigned)(tops * UINT64_C(0x0002040810204081) >> 56);
    rows |= rows << 1;
    return rows | rows << 2 | rows << 3;
}

struct row_copy {
    const double *from;
    double *to;
};

/* Lists the wanted rows of the tiles below, at or above the block along x, and asks for them: most
 * are far out in memory, and should be on their way together. Gives the end of the list. */
INLINE struct row_copy *list_rows(int part, const double *const tiles[],
                                  const struct cell_mask *cells, double *padded,
                                  struct row_copy *copy)
{
    const uint64_t columns = MASK_FIRST_COLUMN * (part == 0 ? 0x03 : part == 1 ? 0xff : 0xc0);
    const int first = part == 0 ? BLOCK - PAD : 0;
    unsigned recent[2 * PAD] = {0};
#pragma GCC unroll 12
    for (int k = -PAD; k < BLOCK + PAD; k++) {
        const unsigned newest = k + PAD < BLOCK ? rows_around(cells->plane[k + PAD] & columns) : 0;
        unsigned rows = newest | recent[0] | recent[1] | recent[2] | recent[3];
        recent[(k + PAD) % (2 * PAD)] = newest;
        const double *const *plane = tiles + part + (k + BLOCK) / BLOCK * 9;
        for (; rows; rows &= rows - 1, copy++) {
            const size_t j = (size_t)__builtin_ctz(rows) + BLOCK - PAD;
            copy->from = plane[j / BLOCK * 3] + j % BLOCK * BLOCK +
                         result_offset(first, 0, (k + BLOCK) % BLOCK);
            copy->to =
                padded + padded_offset(first + (part - 1) * BLOCK, -BLOCK, k) + j * PADDED_ROW;
            __builtin_prefetch(copy->from);
        }
    }
    return copy;
}

void KERNEL_NAME(pad_block)(const double *const tiles[], const struct cell_mask *cells,
                            double *padded)
{
    struct row_copy copies[3 * PADDED_EDGE * PADDED_EDGE];
    struct row_copy *const sides = list_rows(1, tiles, cells, padded, copies);
    const struct row_copy *const end =
        list_rows(2, tiles, cells, padded, list_rows(0, tiles, cells, padded, sides));
    for (const struct row_copy *copy = copies; copy < sides; copy++)
        UNROLLED_FOR (int i = 0; i < BLOCK; i += LANES)
            v_store(copy->to + i, v_load(copy->from + i));
    for (const struct row_copy *copy = sides; copy < end; copy++)
        memcpy(copy->to, copy->from, PAD * sizeof(double));
}

/* Each step can be undone, so that no single change is lost; the shift brings high bits down. */
INLINE uint64_t stir(uint64_t hash, uint64_t bits)
{
    hash = (hash ^ bits) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 29;
}

uint64_t KERNEL_NAME(digest_block)(const double *padded, const struct block_shape *shape)
{
    enum { LAYERS = 2, COLUMNS = BLOCK + 2 * LAYERS };
    const int depth = shape->dim == 3 ? LAYERS : 0, columns = shape->length[0] + 2 * LAYERS;
    uint64_t of_column[COLUMNS] = {0}, hash = 0;
    for (int k = -depth; k < shape->length[2] + depth; k++)
        for (int j = -LAYERS; j < shape->length[1] + LAYERS; j++) {
            const double *row = padded + padded_offset(-LAYERS, j, k);
#pragma GCC unroll 12
            for (int i = 0; i < COLUMNS; i++) {
                uint64_t bits;
                memcpy(&bits, row + i, sizeof bits);
                of_column[i] = stir(of_column[i], bits);
            }
        }
    for (int i = 0; i < columns; i++)
        hash = stir(hash, of_column[i]);
    return hash;
}

void KERNEL_NAME(add_split)(const double *restrict terms, int cells,
                            struct split_sums *restrict sums)
{
    for (int cell = 0; cell < cells; cell++, terms += SPLIT_TERMS)
        for (int term = 0; term < SPLIT_TERMS; term++) {
            const double lifted = terms[term] + 0x1.8p36, coarse = lifted - 0x1.8p36;
            const double rest = (terms[term] - coarse) + 0x1.8p-8;
            sums->coarse[term] += coarse;
            sums->fine[term] += rest - 0x1.8p-8;
        }
}

/* The offsets of the vectors that have a cell of the mask. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the first three are names to declare */
#define FOR_EACH_VECTOR_IN(i, j, k, mask)                                                          \
    for (int k = 0; (k) < BLOCK; (k)++)                                                            \
        for (int j = 0; (j) < BLOCK && (mask)->plane[k] >> BLOCK * (j); (j)++)                     \
            UNROLLED_FOR (int i = 0; (i) < BLOCK; (i) += LANES)                                    \
                if (lanes_of(mask, i, j, k))
/* NOLINTEND(bugprone-macro-parentheses) */

INLINE vec largest_entry(const double table[3][BLOCK], int i, int j, int k)
{
    return v_max(v_load(table[0] + i), v_max(v_set(table[1][j]), v_set(table[2][k])));
}

void KERNEL_NAME(fade_shift)(const double *phi, const ptrdiff_t stride[3],
                             const struct cell_sizes *sizes, const struct fade_rule *rule,
                             float *fade, struct cell_mask *moving)
{
    const double steepness = 1 / (1 - rule->start);
    struct cell_mask found = {{0}};
    FOR_EACH_VECTOR_IN (i, j, k, &rule->reached) {
        prefetch_address((uintptr_t)rule->next_phi +
                         (uintptr_t)(j * stride[1] + k * stride[2]) * sizeof *phi);
        const vec size = v_abs(v_load(phi + i + j * stride[1] + k * stride[2]));
        const vec edge = largest_entry(sizes->edge, i, j, k);
        const vec end = v_min(largest_entry(sizes->size, i, j, k) * rule->end, edge);
        const vec value = v_select(v_bits_mask(lanes_of(&rule->core, i, j, k)), v_set(1),
                                   v_smoothstep((1 - v_min(size, end) / end) * steepness));
        v_store_floats(fade + result_offset(i, j, k), value);
        found.plane[k] |= (uint64_t)v_mask_bits(v_less(size, edge) & v_less(v_set(1e-9), value))
                          << (i + BLOCK * j);
    }
    for (int k = 0; k < BLOCK; k++)
        moving->plane[k] = found.plane[k] & rule->reached.plane[k];
}

bool KERNEL_NAME(move_cells)(double *phi, const ptrdiff_t stride[3], const struct cell_sizes *sizes,
                             const struct cell_mask *cells, struct shift_weights weights,
                             struct move move, struct cell_mask *moved)
{
    const vec limit = v_set(move.limit);
    const struct cell_mask mask = *cells;
    const ptrdiff_t row = stride[1], plane = stride[2];
    unsigned flipped = 0;
    FOR_EACH_VECTOR_IN (i, j, k, &mask) {
        double *at = phi + i + j * row + k * plane;
        const vec fade = v_load_floats(weights.fade + result_offset(i, j, k));
        const vec weight =
            v_max(v_load_floats(weights.weight + result_offset(i, j, k)) - move.floor, v_set(0));
        moved->plane[k] |=
            (uint64_t)(v_mask_bits(v_less(v_set(0), weight)) & lanes_of(&mask, i, j, k))
            << (i + BLOCK * j);
        const vec change = v_within(weight * move.to, limit) - v_within(weight * move.from, limit);
        const vec value = v_load(at);
        const vec shifted =
            v_select(v_bits_mask(lanes_of(&mask, i, j, k)),
                     v_within(value + fade * change, largest_entry(sizes->edge, i, j, k)), value);
        v_store(at, shifted);
        flipped |= v_negative_lanes(value) ^ v_negative_lanes(shifted);
    }
    return flipped != 0;
}
