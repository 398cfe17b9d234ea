/* The server's life, from the editor's first message to its last. */
#ifndef TOOLS_LSP_SERVER_H
#define TOOLS_LSP_SERVER_H

#include <stdbool.h>
#include <stddef.h>

/* Gives whether the editor asked it to shut down before the end. */
bool server_run(const char *const *search_path, size_t count);

#endif
