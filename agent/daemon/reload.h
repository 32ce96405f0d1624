/*
 * Puts a configuration into effect, all or nothing.
 *
 * A thread of its own reads and parses the file. Then, within one turn of the loop, each module
 * prepares: it opens and allocates what it needs, serves nothing new and closes nothing. If all
 * succeed they commit, which cannot fail. Otherwise they abort, and everything stays as it was.
 */
#ifndef AGENT_DAEMON_RELOAD_H
#define AGENT_DAEMON_RELOAD_H

#include "agent/daemon/api.h"
#include "agent/daemon/instances.h"
#include "agent/daemon/service_manager.h"
#include "mib/subagent.h"

/* What all instances share, and a reload configures or reports to. */
struct services {
    struct command_queue *commands;
    struct api *api;
    struct subagent *subagent;
    struct service_manager *manager;
    struct store *store;
};

struct reloader *reloader_new(struct event_base *base, const char *config_path,
                              struct instances *instances, const struct services *services);
/* False if its thread is stuck on the file, so that the process should exit without tidying up. */
bool reloader_stop(struct reloader *reloader);
void reloader_free(struct reloader *reloader);

/*
 * For when the process starts. False if it cannot run as configured. From then on, each reload
 * frees *running and puts the new configuration there.
 */
bool reload_first(struct reloader *reloader, struct config **running);

/*
 * Asks for the file to be read, no earlier than now. Requests that come while it is being read
 * share the next reload. Returns the number with which command_queue_reloaded() will later be
 * called.
 */
uint64_t reload_request(struct reloader *reloader);

#endif
