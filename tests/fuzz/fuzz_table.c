/* Reads any bytes as a table: whole, and by the names of two columns. */
#include <stdlib.h>
#include <string.h>

#include "eval/table/table.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void check_rows(const Value *rows, size_t name_count) {
    for (size_t i = 0; i < rows->shared->count; i++) {
        const Value *row = &value_items(rows)[i];
        if (row->type != VALUE_LIST || (name_count && row->shared->count != name_count)) abort();
        for (const Value *cell = value_items(row); cell < value_items(row) + row->shared->count; cell++)
            if (cell->type == VALUE_NUMBER ? !isfinite(cell->number)
                                           : strlen(value_text(cell)) != cell->shared->count)
                abort();
    }
}

static void read_table(const uint8_t *bytes, size_t size, size_t name_count) {
    Context context;
    context_init(&context);
    context.limits = limit_defaults(true);
    Script script = {.context = &context, .budget = {.context = &context}};
    Local names[2] = {0};
    FileData file;
    if (!value_new_string(&script.budget, "x", 1, NO_SPAN, &names[0].value) ||
        !value_new_string(&script.budget, "y", 1, NO_SPAN, &names[1].value) || !file_copy(bytes, size, &file))
        abort();
    Value rows;
    bool ok = table_read(&script, &(TableRequest){NO_SPAN, size % 2 ? "t.xyz" : "t.csv", names, name_count},
                         file, &rows);
    if (ok == (context.diagnostics.errors > 0)) abort();
    if (ok) {
        check_rows(&rows, name_count);
        value_release(&script.budget, &rows);
    }
    for (size_t i = 0; i < COUNT_OF(names); i++) value_release(&script.budget, &names[i].value);
    if (script.budget.bytes != 0) abort();
    context_free(&context);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    read_table(bytes, size, 0);
    read_table(bytes, size, 2);
    return 0;
}
