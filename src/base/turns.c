/* Letting threads take turns. */
#include "base/turns.h"

#include <sched.h>

void turns_lock(pthread_mutex_t *mutex) {
    for (int looks = 0; looks < TURNS_LOOKS_AWAKE; looks++) {
        if (pthread_mutex_trylock(mutex) == 0) return;
        sched_yield();
    }
    pthread_mutex_lock(mutex);
}

void turns_begin(Turns *turns, size_t turn) {
    for (int looks = 0; looks < TURNS_LOOKS_AWAKE && turns->current != turn; looks++) sched_yield();
    turns_lock(&turns->lock);
    while (turns->current != turn) pthread_cond_wait(&turns->changed, &turns->lock);
}

void turns_end(Turns *turns) {
    turns->current++;
    pthread_cond_broadcast(&turns->changed);
    pthread_mutex_unlock(&turns->lock);
}

void turns_free(Turns *turns) {
    pthread_mutex_destroy(&turns->lock);
    pthread_cond_destroy(&turns->changed);
}
