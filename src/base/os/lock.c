/* The ticket lock. */
#include "base/os/lock.h"

void ticket_lock_acquire(TicketLock *lock, size_t ticket) {
    pthread_mutex_lock(&lock->mutex);
    while (lock->serving != ticket) pthread_cond_wait(&lock->changed, &lock->mutex);
}

void ticket_lock_release(TicketLock *lock) {
    lock->serving++;
    pthread_cond_broadcast(&lock->changed);
    pthread_mutex_unlock(&lock->mutex);
}

void ticket_lock_free(TicketLock *lock) {
    pthread_mutex_destroy(&lock->mutex);
    pthread_cond_destroy(&lock->changed);
}
