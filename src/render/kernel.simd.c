/* The entry points of one instruction set's code. */
#include "integrators/tracer.h"

const Kernel SIMD_NAME(kernel) = {find_camera_media, render_tiles, survey_scene};
