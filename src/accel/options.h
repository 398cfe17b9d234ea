/* The choice of tree. */
#ifndef ACCEL_OPTIONS_H
#define ACCEL_OPTIONS_H

typedef enum AccelKind { ACCEL_BVH, ACCEL_KDTREE, ACCEL_NONE } AccelKind;

typedef struct AccelOptions {
    AccelKind kind;
    int leaf_size; /* a kd-tree does not split a cell of this many items or fewer; 0 is its own choice */
} AccelOptions;

#endif
