/* Large blocks of memory, and threads. */
#include <ftw.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "base/os/cgroup.h"
#include "base/os/lock.h"
#include "base/os/memory.h"
#include "base/os/threads.h"
#include "unit.h"

static void an_array_keeps_its_items_as_it_grows_large(void **state) {
    (void)state;
    enum { COUNT = MEMORY_HUGE_PAGE + 5 };
    ARRAY(uint32_t) array = {0};
    uint32_t right = 0;
    for (uint32_t i = 0; i < COUNT && array_push(&array, 7 * i); i++) continue;
    for (uint32_t i = 0; i < array.count; i++) right += array.items[i] == 7 * i;
    free(array.items);
    assert_int_equal(right, COUNT);
}

static void zeros_of_any_size_are_zeros(void **state) {
    (void)state;
    for (size_t size = 1; size < 3 * (size_t)MEMORY_HUGE_PAGE; size = 3 * size + 1) {
        void *start, *block = memory_allocate_zeros(size, &start);
        size_t zeros = 0;
        for (size_t i = 0; block && i < size; i++) zeros += ((unsigned char *)start)[i]++ == 0;
        free(block);
        assert_int_equal(zeros, size);
    }
}

enum { TURNS = 300 };

typedef struct Queue {
    TicketLock turns;
    size_t served[TURNS], count;
} Queue;

static void take_turn(void *argument, size_t turn) {
    Queue *queue = argument;
    if (turn % 7 == 0) sched_yield();
    ticket_lock_acquire(&queue->turns, turn);
    queue->served[queue->count++] = turn;
    ticket_lock_release(&queue->turns);
}

static void turns_are_taken_in_order(void **state) {
    (void)state;
    Queue queue = {.turns = TICKET_LOCK_INITIALIZER};
    threads_for(9, TURNS, take_turn, &queue);
    ticket_lock_free(&queue.turns);
    assert_int_equal(queue.count, TURNS);
    for (size_t i = 0; i < TURNS; i++) assert_int_equal(queue.served[i], i);
}

static void write_file(const char *folder, const char *name, const char *text) {
    char path[200];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

static void the_tightest_cgroup_quota_counts(void **state) {
    (void)state;
    char mount[] = "/tmp/rtscript-XXXXXX", path[200];
    assert_non_null(mkdtemp(mount));
    const char *const folders[] = {"a", "a/b", "cpu,cpuacct"};
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        snprintf(path, sizeof path, "%s/%s", mount, folders[i]);
        assert_int_equal(mkdir(path, 0700), 0);
    }
    snprintf(path, sizeof path, "%s/membership", mount);
    write_file(mount, "membership", "0::/a/b\n");
    write_file(mount, "a/b/cpu.max", "max 100000\n");
    assert_int_equal(cgroup_cores(path, mount), 0);
    write_file(mount, "a/cpu.max", "250000 100000\n");
    assert_int_equal(cgroup_cores(path, mount), 3);
    write_file(mount, "a/b/cpu.max", "50000 100000\n");
    assert_int_equal(cgroup_cores(path, mount), 1);

    write_file(mount, "membership", "5:cpuset:/\n4:cpu,cpuacct:/not/mounted/here\n");
    write_file(mount, "cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    write_file(mount, "cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    assert_int_equal(cgroup_cores(path, mount), 0);
    write_file(mount, "cpu,cpuacct/cpu.cfs_quota_us", "400000\n");
    assert_int_equal(cgroup_cores(path, mount), 4);
    assert_int_equal(nftw(mount, remove_entry, 4, FTW_DEPTH), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(an_array_keeps_its_items_as_it_grows_large),
                                       cmocka_unit_test(zeros_of_any_size_are_zeros),
                                       cmocka_unit_test(turns_are_taken_in_order),

                                       cmocka_unit_test(the_tightest_cgroup_quota_counts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
