/* What people are likely to have in place of a model that can be read, and how to get one from it. */
#ifndef MESH_UNSUPPORTED_FORMATS_H
#define MESH_UNSUPPORTED_FORMATS_H

typedef struct ForeignFormat {
    const char *endings;   /* parted by spaces */
    const char *signature; /* what such a file starts with, or NULL */
    const char *name;      /* completes "it is ..." */
    const char *advice;    /* or NULL */
} ForeignFormat;

/* These give NULL if the format is not known. */
const ForeignFormat *foreign_by_ending(const char *path);
/* `head` is the start of the file, and ends in a NUL. */
const ForeignFormat *foreign_by_content(const char *head);

#endif
