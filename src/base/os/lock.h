/* A ticket lock: threads hold it in the order of their tickets, which are numbered from 0. */
#ifndef BASE_OS_LOCK_H
#define BASE_OS_LOCK_H

#include <pthread.h>
#include <stddef.h>

typedef struct TicketLock {
    size_t serving;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
} TicketLock;

#define TICKET_LOCK_INITIALIZER                                                                              \
    { 0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER }

/* Waits until all earlier tickets have been served. */
void ticket_lock_acquire(TicketLock *lock, size_t ticket);
void ticket_lock_release(TicketLock *lock);
void ticket_lock_free(TicketLock *lock);

#endif
