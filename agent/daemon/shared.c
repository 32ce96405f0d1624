#include "agent/daemon/shared.h"

struct shared *shared_new(struct event_base *base)
{
    struct shared *shared = calloc(1, sizeof *shared);
    if (!shared)
        return NULL;
    shared->kernel_watch = kernel_watch_new(base);
    shared->resolver_queue = resolver_queue_new(base);
    if (shared->kernel_watch && shared->resolver_queue)
        return shared;
    shared_free(shared);
    return NULL;
}

void shared_free(struct shared *shared)
{
    if (!shared)
        return;
    resolver_queue_free(shared->resolver_queue);
    kernel_watch_free(shared->kernel_watch);
    free(shared);
}

bool shared_prepare(struct shared *shared, FILE *messages)
{
    return kernel_watch_follow_devices(shared->kernel_watch) || addresses_report_failure(messages);
}

bool shared_start(struct shared *shared)
{
    return kernel_watch_start(shared->kernel_watch);
}
