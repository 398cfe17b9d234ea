/* The share of the processors that a container or a service is given. */
#ifndef BASE_OS_CGROUP_H
#define BASE_OS_CGROUP_H

/* The tightest CPU quota of the process's cgroup and those above it, in cores, rounded up; 0 if there is
 * none. `membership` is /proc/self/cgroup, and `mount` is /sys/fs/cgroup. Both versions are read. */
long cgroup_cores(const char *membership, const char *mount);

#endif
