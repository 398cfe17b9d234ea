/* Turns a graph of instructions into a program: dead code elimination, scheduling and register allocation. */
#include "expr/program.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    uint8_t operands, cost;
} operations[] = {
#define OPERATION(NAME, operands, cost) {operands, cost},
    EXPR_OPERATIONS(OPERATION)
#undef OPERATION
};

typedef struct InstructionInfo {
    uint32_t height;   /* of the longest chain below it */
    uint32_t position; /* in the program, counted from 1; 0 until it is placed */
    uint32_t last_use; /* this one is indexed by position in the program */
} InstructionInfo;

int expr_operand_count(ExprOperation operation) {
    return operations[operation].operands;
}

bool expr_same(const ExprInstruction *a, const ExprInstruction *b, size_t count) {
    return memcmp((const char *)a, (const char *)b, count * sizeof *a) == 0;
}

uint64_t expr_hash(const ExprInstruction *code, size_t count) {
    uint64_t hash = 0;
    for (size_t at = 0; at < count * sizeof *code; at += sizeof hash) {
        uint64_t word;
        memcpy(&word, (const char *)code + at, sizeof word);
        hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    return hash;
}

static void measure_heights(const ExprInstruction *code, uint32_t count, InstructionInfo *info) {
    for (uint32_t i = 0; i < count; i++)
        for (int k = 0; k < operations[code[i].operation].operands; k++)
            if (info[code[i].in[k]].height >= info[i].height) info[i].height = info[code[i].in[k]].height + 1;
}

/* Depth first, the taller operand before the other, so that few values wait in registers. */
static void schedule(const ExprInstruction *code, ExprRef root, InstructionInfo *info, uint32_t *stack,
                     ExprProgram *program) {
    size_t depth = 0;
    if (!info[root].position) stack[depth++] = root;
    while (depth > 0) {
        ExprRef top = stack[depth - 1], tallest = top;
        ExprInstruction placed = code[top];
        for (int k = 0; k < operations[placed.operation].operands; k++) {
            const InstructionInfo *operand = &info[placed.in[k]];
            if (!operand->position && (tallest == top || operand->height > info[tallest].height))
                tallest = placed.in[k];
            placed.in[k] = operand->position - 1;
        }
        if (tallest != top) {
            stack[depth++] = tallest;
            continue;
        }
        program->cost += operations[placed.operation].cost;
        program->code[program->count++] = placed;
        info[top].position = program->count;
        depth--;
    }
}

/* Linear scan. An instruction may write a register that it reads. */
static void allocate_registers(ExprProgram *program, InstructionInfo *info, uint32_t *unused) {
    ExprInstruction *code = program->code;
    for (uint32_t i = 0; i < program->count; i++)
        for (int k = 0; k < operations[code[i].operation].operands; k++) info[code[i].in[k]].last_use = i;
    for (uint32_t k = 0; k < program->output_count; k++) info[program->outputs[k]].last_use = UINT32_MAX;
    size_t unused_count = 0;
    for (uint32_t i = 0; i < program->count; i++) {
        for (int k = 0; k < operations[code[i].operation].operands; k++) {
            if (info[code[i].in[k]].last_use != i) continue;
            info[code[i].in[k]].last_use = 0;
            unused[unused_count++] = code[code[i].in[k]].target;
        }
        code[i].target = (uint16_t)(unused_count ? unused[--unused_count] : program->registers++);
    }
}

ExprProgram *expr_link(const ExprInstruction *code, uint32_t count, const ExprRef *outputs,
                       uint32_t output_count) {
    ExprProgram *program = calloc(1, sizeof *program + count * sizeof *code);
    InstructionInfo *info = calloc(count, sizeof *info);
    uint32_t *stack = malloc(count * sizeof *stack);
    if (program && info && stack) {
        measure_heights(code, count, info);
        program->output_count = output_count;
        for (uint32_t k = 0; k < output_count; k++) {
            schedule(code, outputs[k], info, stack, program);
            program->outputs[k] = info[outputs[k]].position - 1;
        }
        allocate_registers(program, info, stack);
    } else {
        free(program);
        program = NULL;
    }
    free(info);
    free(stack);
    return program;
}
