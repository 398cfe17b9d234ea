/* Counts and times, for people and for programs. */
#ifndef CLI_STATS_H
#define CLI_STATS_H

#include "rtscript.h"

enum { STATS_BYTES = 2048 };

/* Adds the rays and the seconds of `more`. */
void stats_add(rtscript_stats *total, const rtscript_stats *more);
void stats_as_text(const rtscript_figures *figures, const rtscript_stats *stats, char text[STATS_BYTES]);
void stats_as_json(const rtscript_figures *figures, const rtscript_stats *stats, char text[STATS_BYTES]);

#endif
