/* Large blocks of memory, and threads. */
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "base/memory.h"
#include "base/threads.h"
#include "base/turns.h"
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
    Turns turns;
    size_t served[TURNS], count;
} Queue;

static void take_turn(void *argument, size_t turn) {
    Queue *queue = argument;
    if (turn % 7 == 0) sched_yield();
    turns_begin(&queue->turns, turn);
    queue->served[queue->count++] = turn;
    turns_end(&queue->turns);
}

static void turns_are_taken_in_order(void **state) {
    (void)state;
    Queue queue = {.turns = TURNS_INITIALIZER};
    threads_for(9, TURNS, take_turn, &queue);
    turns_free(&queue.turns);
    assert_int_equal(queue.count, TURNS);
    for (size_t i = 0; i < TURNS; i++) assert_int_equal(queue.served[i], i);
}

static void do_nothing(void *argument) {
    (void)argument;
}

/* Sending a thread to a core after it has ended would move the caller instead. */
static void the_caller_keeps_its_cores(void **state) {
    (void)state;
    int cores = threads_available();
    for (int i = 0; i < 100; i++) assert_true(threads_run(4, 0, do_nothing, NULL));
    assert_int_equal(threads_available(), cores);
}

/* All but the first to come take their time, some for longer than the caller stays awake. */
static void dawdle(void *argument) {
    int *marks = argument, place = __atomic_add_fetch(&marks[0], 1, __ATOMIC_RELAXED);
    if (place > 1) usleep((useconds_t)marks[5]);
    marks[place] = 1;
}

static void the_work_is_done_when_threads_are_let_go(void **state) {
    (void)state;
    Leavers leavers = {0};
    for (int i = 0; i < 60; i++) {
        int marks[6] = {[5] = i % 20 ? i : 20000};
        assert_true(threads_run_and_go(&leavers, 4, 0, dawdle, marks));
        assert_int_equal(marks[1] + marks[2] + marks[3] + marks[4], 4);
    }
    threads_see_off(&leavers);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(an_array_keeps_its_items_as_it_grows_large),
                                       cmocka_unit_test(zeros_of_any_size_are_zeros),
                                       cmocka_unit_test(turns_are_taken_in_order),
                                       cmocka_unit_test(the_caller_keeps_its_cores),
                                       cmocka_unit_test(the_work_is_done_when_threads_are_let_go)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
