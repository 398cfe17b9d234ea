/* What a picture may show. */
#ifndef INTEGRATORS_PASS_H
#define INTEGRATORS_PASS_H

typedef enum Pass { PASS_COLOR, PASS_NORMAL, PASS_DEPTH, PASS_COST, PASS_TREE, PASS_ALBEDO } Pass;

#endif
