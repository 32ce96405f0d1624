/*
 * One MSDP speaker with its lock, its sockets and its routes.
 *
 * An instance shares nothing with another but the loop and what shared.h has. Other threads reach
 * it only through its view. It does nothing until a configuration has been prepared and committed.
 */
#ifndef AGENT_DAEMON_INSTANCE_H
#define AGENT_DAEMON_INSTANCE_H

#include "agent/daemon/loop.h"
#include "agent/daemon/store/store.h"
#include "core/report/view.h"
#include "core/speaker/commands.h"

/* What all instances are given. It must outlive them. */
struct instance_host {
    struct event_base *base;
    const char *config_path;
    bool debug;
    /* Is told when a session comes up or goes down, and when an alarm is raised or cleared. */
    void (*on_transition)(const char *vrf, const struct speaker_event *event, void *argument);
    void *argument;
};

struct shared;

/* NULL, with errno set, on failure. */
struct instance *instance_new(const struct instance_host *host, struct shared *shared,
                              const char *vrf, uint32_t *last_alarm_id);
void instance_free(struct instance *instance);

const struct view *instance_view(const struct instance *instance);
struct context *instance_context(struct instance *instance);

/* These three count the other threads that use its view, and are for any thread. */
const struct view *instance_hold(struct instance *instance);
void instance_release(const struct view *view);
bool instance_is_held(const struct instance *instance);

/*
 * Its share of a reload; see reload.h. If preparing fails, it says why on `messages`. Either way a
 * commit or an abort must follow before the loop turns again. An abort with nothing prepared does
 * no harm. The configuration must live until the next one is committed.
 */
bool instance_prepare(struct instance *instance, const struct speaker_config *config,
                      FILE *messages);
void instance_commit(struct instance *instance);
void instance_abort(struct instance *instance);
/* Puts the result of a reload into its event log. */
void instance_note_reload(struct instance *instance, bool applied);
void instance_expect_snmpd(struct instance *instance, bool expected);

/* Once the routes have been read at the start: restores the cache, and lets the store begin to
 * write. */
void instance_restore(struct instance *instance, struct store *store);
/* Ends all sessions for good. */
void instance_stop(struct instance *instance);
/* Comes before the commit that empties it, so that no reader takes what is left for the whole. */
void instance_mark_removed(struct instance *instance);
/* Ends its sessions and closes its sockets. From then on only its view and instance_free() may be
 * used. */
void instance_remove(struct instance *instance);

/* For any command but COMMAND_RELOAD. */
void instance_execute(struct instance *instance, const struct command *command,
                      struct command_result *result);

#endif
