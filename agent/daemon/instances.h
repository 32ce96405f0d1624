/*
 * The instances of the daemon, one for each VRF, and their share of a reload.
 *
 * The default instance is always there. Other threads find the others through instances_views(),
 * and all else is for the loop. An instance that a reload removes ends its sessions and closes its
 * sockets at once, and is freed when nobody holds its view any more.
 */
#ifndef AGENT_DAEMON_INSTANCES_H
#define AGENT_DAEMON_INSTANCES_H

#include "agent/daemon/instance.h"
#include "core/config/config.h"
#include "core/report/vrfs.h"

typedef VEC(struct instance *) instance_list;

/* NULL, with errno set, on failure. */
struct instances *instances_new(const struct instance_host *host);
void instances_free(struct instances *instances);

const struct vrf_views *instances_views(const struct instances *instances);
/* The running ones, by name, and so with the default one first. */
const instance_list *instances_running(const struct instances *instances);
struct instance *instances_default(const struct instances *instances);
/* NULL if there is no such VRF. */
struct instance *instances_find(const struct instances *instances, const char *vrf);

/* As the functions of instance.h, for every VRF that the configuration has or no longer has. */
bool instances_prepare(struct instances *instances, const struct config *config, FILE *messages);
/* Those that will run after the commit, in the same order. */
const instance_list *instances_prepared(const struct instances *instances);
void instances_commit(struct instances *instances);
void instances_abort(struct instances *instances);

/* After the first commit: reads the kernel's routes. False, with a line in the log, on failure. */
bool instances_start(struct instances *instances);

#endif
