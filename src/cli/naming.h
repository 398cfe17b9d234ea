/* The names of the files that pictures go to. */
#ifndef CLI_NAMING_H
#define CLI_NAMING_H

#include <limits.h>
#include <stdbool.h>

/* The room for a path, and for what a frame's number and the marks add to it. */
enum { NAMING_BYTES = PATH_MAX + 64 };

/* A name, with perhaps a place in it for the number of the frame. */
typedef struct Naming {
    char text[NAMING_BYTES];
    bool numbered;
    int number_at, digits;
    bool zeros;
} Naming;

/* The part of a path after the last dot of its last name, or NULL. */
const char *naming_ending(const char *path);

/* `path` is shorter than PATH_MAX. In a pattern, the first %d, %4d or %04d is the number and %% is %. */
void naming_from_path(Naming *naming, const char *path, bool is_pattern);
/* In the current folder, after `scene`. */
void naming_from_scene(Naming *naming, const char *scene, const char *ending, bool numbered);

void naming_path(const Naming *naming, int frame, char path[NAMING_BYTES]);
/* Puts a short mark, such as ".partial", before the ending. */
void naming_mark(char path[NAMING_BYTES], const char *mark);

#endif
