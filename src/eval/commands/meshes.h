/* MESH's part in a keyword that other blocks have too. */
#ifndef EVAL_COMMANDS_MESHES_H
#define EVAL_COMMANDS_MESHES_H

#include "eval/command.h"

/* RADIUS, for the balls of a point cloud. */
CommandStep mesh_set_radius;

#endif
