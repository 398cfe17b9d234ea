/* Expands keywords.def with RESERVED and COMMAND. The classes of command matter only to editors. */
#define CONTROL COMMAND
#define SHAPE COMMAND
#define BLOCK COMMAND
#define TRANSFORM COMMAND
#define ATTRIBUTE COMMAND
#define LIGHT COMMAND
#define SETTING COMMAND
#include "syntax/keywords.def"
#undef CONTROL
#undef SHAPE
#undef BLOCK
#undef TRANSFORM
#undef ATTRIBUTE
#undef LIGHT
#undef SETTING
#undef COMMAND
#undef RESERVED
