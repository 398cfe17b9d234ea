/* The words and numbers that a probe is written in. */
#ifndef INTEGRATORS_PROBE_TEXT_H
#define INTEGRATORS_PROBE_TEXT_H

#include <stdio.h>

#include "scene/scene.h"

void probe_write_color(FILE *out, const char *label, Vec3 color);
/* To about five digits of `size`, so that rounding noise does not show. */
void probe_write_vector(FILE *out, const char *label, Vec3 v, double size);
/* "`what` at file:line". */
void probe_write_place(FILE *out, const Scene *scene, const char *what, SourcePlace place);
void probe_write_shape(FILE *out, const Scene *scene, double id);
/* Whole lines: where a sample lies in the picture, and a pixel's light. */
void probe_write_sample(FILE *out, double x, double y);
void probe_write_total(FILE *out, Vec3 total);

#endif
