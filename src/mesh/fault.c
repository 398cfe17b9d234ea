/* The first thing that went wrong in reading a mesh. */
#include "mesh/fault.h"

#include <stdarg.h>
#include <stdio.h>

bool fault_set(Fault *fault, FaultKind kind) {
    if (fault->kind == FAULT_NONE) fault->kind = kind;
    return false;
}

bool fault_at(Fault *fault, uint32_t line, const char *format, ...) {
    if (fault->kind != FAULT_NONE) return false;
    fault->kind = FAULT_IN_FILE;
    fault->line = line;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(fault->cause, sizeof fault->cause, format, arguments);
    va_end(arguments);
    return false;
}

bool fault_limit(Fault *fault, Limit limit) {
    if (fault->kind == FAULT_NONE) fault->limit = limit;
    return fault_set(fault, FAULT_LIMIT);
}

void fault_advise(Fault *fault, const char *advice) {
    if (fault->kind == FAULT_NONE) fault->advice = advice;
}

void fault_report(const Fault *fault, Context *context, const char *path, Span span) {
    if (fault->kind == FAULT_MEMORY) {
        diag_out_of_memory(context);
    } else if (fault->kind == FAULT_LIMIT) {
        diag_limit(context, span, fault->limit);
        if (path && span.start == 0) diag_note(context, span, "the limit was reached in \"%s\"", path);
    } else if (fault->kind == FAULT_IN_FILE && !path) {
        diag_error(context, span, "%s", fault->cause);
    } else if (fault->kind == FAULT_IN_FILE) {
        diag_file_error(context, path, fault->line, "%s", fault->cause);
        if (fault->advice) diag_hint(context, "%s", fault->advice);
        if (span.start != 0) diag_note(context, span, "the mesh is named here");
    }
}
