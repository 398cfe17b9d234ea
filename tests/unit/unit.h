/* cmocka, with the headers that it needs before it. */
#ifndef TESTS_UNIT_H
#define TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

/* cmocka has a type of the same name as one in base/source.h. */
#define SourceLocation CmockaSourceLocation
#include <cmocka.h>
#undef SourceLocation

#endif
