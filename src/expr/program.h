/* A function of x, y and z as straight-line code.
 *
 * Where an operation has no result, as for the root of a negative number, the value is undefined: a NaN.
 * That spreads to whatever uses it, except that a minimum passes it over and a test of it is false. */
#ifndef EXPR_PROGRAM_H
#define EXPR_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* ROW(NAME, operands, cost in additions). The operands are a, b and c. Angles are in degrees. */
#define EXPR_OPERATIONS(ROW)                                                                                 \
    ROW(CONSTANT, 0, 1) /* offset */                                                                         \
    ROW(X, 0, 1)                                                                                             \
    ROW(Y, 0, 1)                                                                                             \
    ROW(Z, 0, 1)                                                                                             \
    ROW(LINEAR, 1, 1) /* a * scale + offset */                                                               \
    ROW(ADD, 2, 1)                                                                                           \
    ROW(SUBTRACT, 2, 1)                                                                                      \
    ROW(MULTIPLY, 2, 2)                                                                                      \
    ROW(SQUARE, 1, 2)                                                                                        \
    ROW(DIVIDE, 2, 6)                                                                                        \
    ROW(MODULO, 2, 8) /* with the sign of b */                                                               \
    ROW(ROOT, 1, 6)                                                                                          \
    ROW(POWER, 1, 24) /* a ^ scale, where a is not negative and the scale is positive */                     \
    ROW(LENGTH, 3, 6)                                                                                        \
    ROW(ABS, 1, 2)                                                                                           \
    ROW(MIN, 2, 3)                                                                                           \
    ROW(MAX, 2, 3)                                                                                           \
    ROW(FLOOR, 1, 6)                                                                                         \
    ROW(PHASOR, 1, 4) /* no number: the sine and cosine of a, kept for the next two to share */              \
    ROW(SIN, 2, 2)    /* of a, whose phasor is b */                                                          \
    ROW(COS, 2, 2)                                                                                           \
    ROW(ATAN2, 2, 14)                                                                                        \
    ROW(EXP, 1, 12)                                                                                          \
    ROW(LOG, 1, 12)                                                                                          \
    ROW(NOISE, 3, 40)   /* not yet clamped to 1 */                                                           \
    ROW(POSITIVE, 1, 4) /* a > 0 */                                                                          \
    ROW(ZERO, 1, 1)     /* a == 0 */                                                                         \
    ROW(SELECT, 3, 1)   /* a ? b : c, where a is 0 or 1 */

typedef enum ExprOperation {
#define OPERATION(NAME, operands, cost) EXPR_##NAME,
    EXPR_OPERATIONS(OPERATION)
#undef OPERATION
} ExprOperation;

enum { EXPR_MOST_OUTPUTS = 3, EXPR_MOST_REGISTERS = 512 };

/* The index of an instruction, standing for its value. */
typedef uint32_t ExprRef;

/* It has no padding, so equal instructions have equal bytes. */
typedef struct ExprInstruction {
    uint16_t operation;
    uint16_t target; /* the register that it writes */
    ExprRef in[3];   /* earlier instructions; 0 where unused */
    double scale, offset;
} ExprInstruction;

/* One piece of memory, of expr_size bytes. */
typedef struct ExprProgram {
    uint32_t count, registers, cost, output_count;
    ExprRef outputs[EXPR_MOST_OUTPUTS];
    ExprInstruction code[];
} ExprProgram;

static inline size_t expr_size(const ExprProgram *program) {
    return sizeof *program + program->count * sizeof *program->code;
}

int expr_operand_count(ExprOperation operation);
/* These go by the bytes, so a NaN is the same as itself. */
bool expr_same(const ExprInstruction *a, const ExprInstruction *b, size_t count);
uint64_t expr_hash(const ExprInstruction *code, size_t count);

/* Keeps what the outputs need, puts it in order, and gives out the registers. The program is from malloc, or
 * NULL when memory runs out. It can be run only if it has at most EXPR_MOST_REGISTERS. */
ExprProgram *expr_link(const ExprInstruction *code, uint32_t count, const ExprRef *outputs,
                       uint32_t output_count);

#endif
