/* Moving a camera about the point that it looks at, and writing it as a scene would. */
#ifndef TOOLS_VIEW_ORBIT_H
#define TOOLS_VIEW_ORBIT_H

#include <stdbool.h>

#include "rtscript.h"

enum { ORBIT_TEXT_BYTES = 320 };

/* For a drag to the right and down, in heights of the picture. The scene follows the pointer. */
void orbit_turn(rtscript_camera *camera, double right, double down);
void orbit_pan(rtscript_camera *camera, double right, double down);
/* Makes things this many times larger: by going nearer, or with a longer lens. */
void orbit_dolly(rtscript_camera *camera, double factor);
void orbit_zoom_lens(rtscript_camera *camera, double factor);
void orbit_look_at(rtscript_camera *camera, const double point[3]);
bool orbit_equal(const rtscript_camera *a, const rtscript_camera *b);

/* These round to what the camera can tell apart. */
void orbit_write_point(const rtscript_camera *camera, const double point[3], char text[ORBIT_TEXT_BYTES]);
void orbit_write_camera(const rtscript_camera *camera, char text[ORBIT_TEXT_BYTES]);

#endif
