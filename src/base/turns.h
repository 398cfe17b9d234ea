/* Letting threads take turns. A wait is nearly always shorter than falling asleep and being woken, after
 * which a thread may well find itself on the core of the one that woke it. So these first wait awake for a
 * while. */
#ifndef BASE_TURNS_H
#define BASE_TURNS_H

#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

/* How often a thread looks before it sleeps: about half a millisecond on an idle core. On a busy one, each
 * look lets the others run. */
enum { TURNS_LOOKS_AWAKE = 1000 };

/* As pthread_mutex_lock. */
void turns_lock(pthread_mutex_t *mutex);

/* Turns that are numbered from 0, and taken in that order. */
typedef struct Turns {
    atomic_size_t current;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} Turns;

#define TURNS_INITIALIZER                                                                                    \
    { 0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER }

/* Waits until all earlier turns have ended. */
void turns_begin(Turns *turns, size_t turn);
void turns_end(Turns *turns);
void turns_free(Turns *turns);

#endif
