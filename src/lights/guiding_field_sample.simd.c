/* Looks up and samples a guiding field. */
#include "base/lanes_math.h"
#include "lights/guiding_field.h"

/* Adds the nearest integer to a hash. The offset keeps the walls of tidy scenes off the cells' sides. */
ALWAYS_INLINE Words hash_in(Words hash, Lanes value, int shift) {
    return hash + ((Words)(value + 0.137 + LANES_ROUNDER) << shift);
}

Integers guiding_field_cells(const GuidingField *field, Vecs position, Vecs normal) {
    Vecs offset = vecs_sub(position, vecs(field->eye));
    Words exponent = (Words)lanes_max(vecs_reach(offset) * field->spread, lanes(field->least_width)) >> 52;
    offset = vecs_scale(offset, (Lanes)((2 * 1023 - exponent) << 52));
    Words key = exponent << 27;
    key = hash_in(hash_in(hash_in(key, offset.x, 0), offset.y, 7), offset.z, 14);
    key = hash_in(hash_in(hash_in(key, normal.x, 21), normal.y, 23), normal.z, 25);
    Integers cells;
    for (int lane = 0; lane < LANE_COUNT; lane++)
        cells[lane] = (int32_t)((uint32_t)key[lane] * 0x9e3779b1U / (UINT32_MAX / GUIDING_CELLS + 1));
    return cells;
}

/* The interval of a CDF that holds a number. */
ALWAYS_INLINE int interval_of(const float cdf[GUIDING_SIDE + 1], double u) {
    int below = -1;
    for (int first = 0; first < GUIDING_SIDE; first += SLOT_COUNT)
        below += count_bits(slots_at_most(slots_load(cdf + first), slots((float)u)));
    return below;
}

/* Gives one over the pdf. */
ALWAYS_INLINE double invert(const float cdf[GUIDING_SIDE + 1], int interval, double *u) {
    double per_chance = 1 / ((double)cdf[interval + 1] - cdf[interval]);
    *u = (interval + lesser(greater((*u - cdf[interval]) * per_chance, 1e-9), 1 - 1e-9)) / GUIDING_SIDE;
    return per_chance / GUIDING_SIDE;
}

Lanes guiding_field_warp(const GuidingField *field, Integers cells, Bits bits, Lanes *u, Lanes *v) {
    Lanes weight = lanes(1);
    FOR_BITS (lane, bits) {
        if (!field->is_guided[cells[lane]]) continue;
        const GuidingCdf *cdf = &field->cdfs[cells[lane]];
        double across = (*u)[lane], around = (*v)[lane];
        int row = interval_of(cdf->rows, across), column = interval_of(cdf->columns[row], around);
        weight[lane] = invert(cdf->rows, row, &across) * invert(cdf->columns[row], column, &around);
        (*u)[lane] = across;
        (*v)[lane] = around;
    }
    return weight;
}
