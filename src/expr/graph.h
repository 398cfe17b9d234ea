/* Builds the instructions of a function. Equal ones are made once, and each is put in the form that has the
 * tightest bounds. */
#ifndef EXPR_GRAPH_H
#define EXPR_GRAPH_H

#include "base/array.h"
#include "expr/program.h"

/* A zeroed one is empty. Once memory has run out, what is built is of no use, but building does no harm. */
typedef struct ExprGraph {
    ARRAY(ExprInstruction) code;
    uint32_t *table; /* open addressing; each entry is a reference plus 1 */
    size_t table_size;
    bool out_of_memory;
} ExprGraph;

void expr_graph_free(ExprGraph *graph);

ExprRef expr_constant(ExprGraph *graph, double value);
ExprRef expr_coordinate(ExprGraph *graph, int axis);
/* a * scale + offset */
ExprRef expr_linear(ExprGraph *graph, ExprRef a, double scale, double offset);
/* For any operation with operands but LINEAR, POWER and PHASOR. SIN and COS take only the angle. */
ExprRef expr_unary(ExprGraph *graph, ExprOperation operation, ExprRef a);
ExprRef expr_binary(ExprGraph *graph, ExprOperation operation, ExprRef a, ExprRef b);
ExprRef expr_ternary(ExprGraph *graph, ExprOperation operation, ExprRef a, ExprRef b, ExprRef c);
/* For any base and exponent. */
ExprRef expr_power(ExprGraph *graph, ExprRef base, ExprRef exponent);

#endif
