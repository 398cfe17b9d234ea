/* The first thing that went wrong in reading a mesh, kept until the calling thread can report it. */
#ifndef MESH_FAULT_H
#define MESH_FAULT_H

#include "base/context.h"

typedef enum FaultKind {
    FAULT_NONE,
    FAULT_IN_FILE,
    FAULT_MEMORY,
    FAULT_LIMIT,
    FAULT_QUIET /* cancelled, or reported already */
} FaultKind;

/* A zeroed one is no fault. */
typedef struct Fault {
    FaultKind kind;
    uint32_t line; /* 0 where there is none */
    char cause[256];
    const char *advice; /* or NULL */
    Limit limit;
} Fault;

/* These keep an earlier fault, and return false. */
bool fault_set(Fault *fault, FaultKind kind);
bool fault_at(Fault *fault, uint32_t line, const char *format, ...) PRINTF_LIKE(3, 4);

bool fault_limit(Fault *fault, Limit limit);
/* Says what to do about the fault that is set next. */
void fault_advise(Fault *fault, const char *advice);

static inline bool fault_memory(Fault *fault) {
    fault_set(fault, FAULT_MEMORY);
    return false;
}

/* `span` is where the scene asks for the mesh. `path` is NULL for one that the scene spells out. */
void fault_report(const Fault *fault, Context *context, const char *path, Span span);

#endif
