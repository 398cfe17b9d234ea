/* The URIs by which glTF and 3MF name their parts (RFC 3986, RFC 2397). */
#ifndef MESH_URI_H
#define MESH_URI_H

#include <stdbool.h>
#include <stddef.h>

/* The value of a hexadecimal digit, or -1. */
int uri_hex_digit(char c);
/* Replaces each %xx. `to` has room for `text` and its NUL. Gives the length. */
size_t uri_unescape(const char *text, char *to);
bool uri_is_data(const char *uri);
/* What a data: URI holds. `to` has room for as many bytes as the URI has. False if it is malformed. */
bool uri_decode_data(const char *uri, unsigned char *to, size_t *size);

#endif
