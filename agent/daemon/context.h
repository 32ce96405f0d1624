/*
 * What an instance lends to the modules that do its I/O: the speaker, its lock and its settings.
 *
 * Only the loop's thread changes the speaker, and does so between context_lock() and
 * context_unlock(). It needs no lock to read what it alone changes. No one holds the lock across a
 * system call.
 */
#ifndef AGENT_DAEMON_CONTEXT_H
#define AGENT_DAEMON_CONTEXT_H

#include "agent/daemon/log.h"
#include "agent/daemon/loop.h"
#include "agent/daemon/routes/interfaces.h"
#include "agent/daemon/tcp_listener.h"
#include "core/speaker/speaker.h"

#include <errno.h>

enum {
    CONTEXT_BUFFER_SIZE = 128 * 1024
};

struct context {
    struct event_base *base;
    const char *config_path;
    const char *vrf;                     /* the name of its device, or "" for the default VRF */
    const struct speaker_config *config; /* the running one; NULL before the first commit */
    struct speaker *speaker;
    pthread_mutex_t lock;
    /*
     * Held while waiting for `lock`. A mutex is not fair, so a long report, which takes the lock
     * again at once after each step, would otherwise keep the loop out until its end.
     */
    pthread_mutex_t next_in_line;
    struct callback flush;
    struct vrf_device device;

    /* These are the same for all instances. */
    const struct interfaces *interfaces;
    struct vrf_listeners *listeners;
    uint8_t *buffer; /* its bytes last until the next context_flush() or the callback's end */
};

/* As log_line(), with the name of the VRF in front. */
#define CONTEXT_LOG(context, level, format, ...)                                                   \
    log_line(level, "%s%s%s" format, *(context)->vrf ? "vrf " : "", (context)->vrf,                \
             *(context)->vrf ? ": " : "", __VA_ARGS__)

/* Whether a socket failed only because the VRF's device or address is not there at the moment. */
static inline bool context_must_wait(const struct context *context, int error)
{
    return *context->vrf && (error == ENODEV || error == EADDRNOTAVAIL);
}

/* Returns the time. It is read under the lock, so no thread sees the speaker ahead of its own. */
static inline msdp_time context_lock(struct context *context)
{
    pthread_mutex_lock(&context->next_in_line);
    pthread_mutex_lock(&context->lock);
    pthread_mutex_unlock(&context->next_in_line);
    return loop_now();
}

static inline void context_unlock(struct context *context)
{
    pthread_mutex_unlock(&context->lock);
}

/* Carries out what the speaker asks for. Every callback that has changed it ends with this. */
static inline void context_flush(struct context *context)
{
    context->flush.function(context->flush.argument);
}

/* As timer_init(), for a timer whose callback is followed by context_flush(). */
static inline void context_timer_init(struct context *context, struct timer *timer,
                                      void (*expired)(void *), void *argument)
{
    timer_init(timer, context->base, expired, argument);
    timer->afterwards = context->flush;
}

#endif
