/* A long, slanting rod fills little of its box, so most rays that meet the box miss the rod. Early split
 * clipping (Ernst and Greiner, 2007) gives each piece of it a box of its own. */
#ifndef SCENE_ASSEMBLY_ROD_PIECES_H
#define SCENE_ASSEMBLY_ROD_PIECES_H

#include "scene/scene.h"

/* Builds the group's `split_tree`, or leaves it empty if there are few such rods. */
bool group_build_split_tree(Group *group, Context *context, AccelOptions options);

#endif
