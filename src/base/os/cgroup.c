/* Reads the CPU quota of a Linux control group. */
#include "base/os/cgroup.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The first two numbers of a file. One that is missing, or is "max", is 0. */
static void read_numbers(const char *folder, const char *name, long numbers[2]) {
    char path[PATH_MAX], line[64] = "", *rest;
    FILE *file = snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
    if (file && !fgets(line, sizeof line, file)) line[0] = '\0';
    if (file) fclose(file);
    numbers[0] = strtol(line, &rest, 10);
    numbers[1] = strtol(rest, NULL, 10);
}

static long cores_of_folder(const char *folder, bool is_unified) {
    long quota[2], period[2];
    read_numbers(folder, is_unified ? "cpu.max" : "cpu.cfs_quota_us", quota);
    if (quota[0] <= 0) return 0;
    period[0] = quota[1];
    if (!is_unified) read_numbers(folder, "cpu.cfs_period_us", period);
    return period[0] > 0 ? (quota[0] - 1) / period[0] + 1 : 0;
}

static long tighter(long a, long b) {
    return a == 0 || (b != 0 && b < a) ? b : a;
}

/* A line is "number:controllers:path". The unified hierarchy names no controllers. */
static long cores_of_line(char *line, const char *mount) {
    char *controllers = strchr(line, ':'), *group = controllers ? strchr(++controllers, ':') : NULL;
    if (!group) return 0;
    *group++ = '\0';
    group[strcspn(group, "\n")] = '\0';
    bool is_unified = !*controllers;
    if (!is_unified && strcmp(controllers, "cpu") != 0 && !strstr(controllers, "cpu,") &&
        !strstr(controllers, ",cpu"))
        return 0;
    for (long cores = 0;;) {
        char folder[PATH_MAX], *slash = strrchr(group, '/');
        if (snprintf(folder, sizeof folder, "%s/%s%s", mount, controllers, group) < PATH_MAX)
            cores = tighter(cores, cores_of_folder(folder, is_unified));
        if (!slash) return cores;
        *slash = '\0';
    }
}

long cgroup_cores(const char *membership, const char *mount) {
    FILE *file = fopen(membership, "re");
    if (!file) return 0;
    long cores = 0;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);)
        cores = tighter(cores, cores_of_line(line, mount));
    fclose(file);
    return cores;
}
