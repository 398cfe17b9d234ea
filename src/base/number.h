/* Decimal numbers, read and written the same way in every locale. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

/* Reads [sign] digits [. digits] [e [sign] digits], also `.5` and `5.`, correctly rounded; too large a number
 * is infinite. Gives the first byte after it, or NULL if there is no number. `text` ends in a NUL. */
const char *number_parse(const char *text, double *value);

enum { NUMBER_TEXT_SIZE = 32 };

/* As printf's %.*g. Gives `text`. */
char *number_format(char text[NUMBER_TEXT_SIZE], double value, int digits);

#endif
