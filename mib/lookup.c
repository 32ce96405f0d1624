#include "mib/lookup.h"

#include <netdb.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct lookup {
    atomic_bool released; /* by the thread or by the caller; the second to let go frees it */
    int error;
    union udp_address address;
    char port[8];
    char name[];
};

void lookup_free(struct lookup *lookup)
{
    if (lookup && atomic_exchange(&lookup->released, true))
        free(lookup);
}

static void *run(void *argument)
{
    struct lookup *lookup = argument;
    struct addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_DGRAM};
    struct addrinfo *found;
    lookup->error = getaddrinfo(lookup->name, lookup->port, &hints, &found);
    if (!lookup->error) {
        const struct addrinfo *best = found;
        for (const struct addrinfo *item = found->ai_next; item; item = item->ai_next)
            if (item->ai_family == AF_INET && best->ai_family != AF_INET)
                best = item;
        memcpy(&lookup->address, best->ai_addr, best->ai_addrlen);
        freeaddrinfo(found);
    }
    lookup_free(lookup);
    return NULL;
}

struct lookup *lookup_start(const char *name, uint16_t port)
{
    size_t size = strlen(name) + 1;
    struct lookup *lookup = calloc(1, sizeof *lookup + size);
    if (!lookup)
        return NULL;
    memcpy(lookup->name, name, size);
    snprintf(lookup->port, sizeof lookup->port, "%u", port);
    pthread_t thread;
    if (pthread_create(&thread, NULL, run, lookup) != 0) {
        free(lookup);
        return NULL;
    }
    pthread_detach(thread);
    return lookup;
}

bool lookup_result(const struct lookup *lookup, union udp_address *address, int *error)
{
    if (!atomic_load(&lookup->released))
        return false;
    *address = lookup->address;
    *error = lookup->error;
    return true;
}
