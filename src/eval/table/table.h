/* The built-in `table`: the data rows of a CSV, TSV, XYZ or other column file. */
#ifndef EVAL_TABLE_TABLE_H
#define EVAL_TABLE_TABLE_H

#include "eval/interpreter.h"

/* What a call asks for. */
typedef struct TableRequest {
    Span span;
    const char *path;
    const Local *names; /* strings: the headers of the columns that are wanted */
    size_t name_count;  /* 0 for all columns */
} TableRequest;

/* Makes a list of rows, each a list of numbers and strings. Takes over the file's bytes. */
bool table_read(Script *script, const TableRequest *request, FileData file, Value *rows);

#endif
