/* The outline that a lathe turns: a closed chain of straight steps, counter-clockwise. */
#ifndef SHAPES_PROFILE_H
#define SHAPES_PROFILE_H

#include "shapes/ring_tree.h"
#include "shapes/type.h"

/* Radius and height are x and y. */
typedef struct ProfileStep {
    Vec3 from, to;
    Vec3 from_normal, to_normal; /* of the curve that it stands for */
    double from_length;          /* along the whole profile, from 0 to 1 */
    double to_length;
} ProfileStep;

typedef struct Profile {
    const ProfileStep *steps;
    uint32_t count;
    RingTree tree;
    bool is_smooth;
} Profile;

/* From pairs of radius and height. Reports a fault. */
bool profile_make(Profile *profile, const ShapeArguments *arguments, ShapeBuilder *builder);

#endif
