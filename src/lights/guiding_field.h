/* Where light comes from, as learned from paths: a window, or the patch of sun on a floor.
 *
 * Space is hashed into cells. Each has a histogram over the two numbers from which a diffuse bounce is drawn,
 * so the cosine needs no care (path guiding in primary sample space; Guo and others, 2018). Cells that
 * collide in the hash guide worse, but never wrongly. */
#ifndef LIGHTS_GUIDING_FIELD_H
#define LIGHTS_GUIDING_FIELD_H

#include "base/packet.h"

enum { GUIDING_SIDE = 8, GUIDING_BINS = GUIDING_SIDE * GUIDING_SIDE, GUIDING_CELLS = 1 << 12 };

/* Cumulative chances, from 0 to 1: of each row, and of each column within a row. */
typedef struct GuidingCdf {
    float rows[GUIDING_SIDE + 1], columns[GUIDING_SIDE][GUIDING_SIDE + 1];
} GuidingCdf;

/* What a bounce in one bin of a cell brought to its pixel. */
typedef struct GuidingRecord {
    uint16_t cell, bin;
    float light;
} GuidingRecord;

typedef struct GuidingSums {
    float bins[GUIDING_BINS];
    double squares;
} GuidingSums;

typedef struct GuidingField {
    /* A cell is about as wide as its distance from the eye times `spread`, or `least_width`. */
    Vec3 eye;
    double spread, least_width;
    GuidingSums sums[GUIDING_CELLS];
    bool is_guided[GUIDING_CELLS];
    GuidingCdf cdfs[GUIDING_CELLS];
} GuidingField;

void guiding_field_add(GuidingField *field, const GuidingRecord *records, size_t count);
/* Makes the CDFs from the sums. Gives about the factor by which they lower the bounces' second moment. */
double guiding_field_fit(GuidingField *field);

/* Moves the two numbers of each of `bits` to where the light is, and gives one over their pdf; elsewhere 1.
 */
#define guiding_field_warp SIMD_NAME(guiding_field_warp)
Lanes guiding_field_warp(const GuidingField *field, Integers cells, Bits bits, Lanes *u, Lanes *v);
#define guiding_field_cells SIMD_NAME(guiding_field_cells)
Integers guiding_field_cells(const GuidingField *field, Vecs position, Vecs normal);

static inline int guiding_bin(double u, double v) {
    return (int)(u * GUIDING_SIDE) * GUIDING_SIDE + (int)(v * GUIDING_SIDE);
}

#endif
