#include "core/speaker/commands.h"

#include "core/peer/debug.h"
#include "core/speaker/wiring.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    NAMED_PEERS = 4 /* in an answer */
};

/* A command being carried out. */
struct task {
    struct speaker *speaker;
    const struct command *command;
    struct command_result *result;
    msdp_time now;
    const struct peer_config *chosen; /* NULL for all peers */
};

void result_set(struct command_result *result, enum result_status status, const char *format, ...)
{
    char whole[sizeof result->text + 4];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(whole, sizeof whole, format, arguments);
    va_end(arguments);
    result->status = status;
    result->id = 0;
    TEXT_COPY(result->text, whole);
}

static void ping(struct task *task)
{
    result_set(task->result, RESULT_DONE, "running");
}

static bool is_request_peer_unused(const struct speaker *speaker)
{
    VEC_EACH (peer, &speaker->host_names.unused)
        if (peer->config->sa_request)
            return true;
    return false;
}

/* Returns how many peers were asked. `names` lists the first few. */
static size_t ask_all(struct task *task, char *names, size_t size)
{
    size_t asked = 0;
    VEC_EACH (item, &task->speaker->peers.sorted) {
        struct peer *peer = *item;
        if (!peer->config->sa_request || peer->state != PEER_ESTABLISHED ||
            !request_send(&task->speaker->requests, peer, task->command->key.group, task->now))
            continue;
        size_t length = strlen(names);
        if (asked++ < NAMED_PEERS)
            snprintf(names + length, size - length, "%s%s", length ? ", " : "",
                     IPV4_TEXT(peer->address));
    }
    size_t length = strlen(names);
    if (asked > NAMED_PEERS)
        snprintf(names + length, size - length, " and %zu more", asked - NAMED_PEERS);
    return asked;
}

static void request(struct task *task)
{
    ipv4 group = task->command->key.group;
    struct command_result *result = task->result;
    char names[128] = "";
    const struct peer *peer = request_target(&task->speaker->requests);
    if (!peer && !is_request_peer_unused(task->speaker))
        result_set(result, RESULT_CONFLICT, "no peer has 'ip msdp sa-request'");
    else if (!peer || peer->state != PEER_ESTABLISHED)
        result_set(result, RESULT_CONFLICT, "no peer with 'ip msdp sa-request' is established");
    else if (ask_all(task, names, sizeof names) == 0)
        result_set(result, RESULT_CONFLICT, "too many requests are waiting for an answer");
    else
        result_set(result, RESULT_DONE, "asked %s for the sources of %s", names, IPV4_TEXT(group));
}

static void traceroute(struct task *task)
{
    const struct command *command = task->command;
    result_set(task->result, RESULT_DONE, "tracing toward %s", IPV4_TEXT(command->key.rp));
    task->result->id =
        traceroute_start(&task->speaker->traceroute, command->key, command->max_hops, task->now);
}

static bool is_chosen(const struct task *task, const struct peer_config *config)
{
    return !task->chosen || config == task->chosen;
}

static void for_chosen_peers(struct task *task, void (*act)(struct task *, struct peer *),
                             const char *done)
{
    const struct peer_config *chosen = task->chosen;
    VEC_EACH (peer, &task->speaker->peers.sorted)
        if (is_chosen(task, (*peer)->config))
            act(task, *peer);
    const struct peer *one = chosen ? host_names_peer(&task->speaker->host_names, chosen) : NULL;
    result_set(task->result, RESULT_DONE, "%s %s", done,
               one      ? IPV4_TEXT(one->address)
               : chosen ? chosen->name
                        : "all peers");
}

static void zero_counters(struct task *task, struct peer *peer)
{
    peer_clear_counters(peer, task->now);
}

static void clear_counters(struct task *task)
{
    struct speaker *speaker = task->speaker;
    for_chosen_peers(task, zero_counters, "cleared the counters of");
    if (task->chosen)
        return;
    telemetry_clear_counters(&speaker->telemetry);
    VEC_EACH (peer, &speaker->peers.sorted)
        rejected_clear_counts(&speaker->received.rejected, (*peer)->id, task->now);
    matcher_clear_hits(&speaker->matcher);
}

static void reset_session(struct task *task, struct peer *peer)
{
    zero_counters(task, peer);
    session_reset(&task->speaker->sessions, peer, RESET_CLEARED, task->now,
                  "cleared by the operator");
}

static void clear_peer(struct task *task)
{
    for_chosen_peers(task, reset_session, "reset");
}

static bool keep_unless_chosen(const struct sa_entry *entry, const struct sa_copy *copy,
                               void *context)
{
    const struct task *task = context;
    return !sa_filter_matches(&task->command->filter, &entry->key,
                              task->speaker->peers.by_id[copy->peer]->address);
}

static void clear_cache(struct task *task)
{
    struct speaker *speaker = task->speaker;
    size_t before = speaker->cache.count;
    wiring_review_alarms(speaker, task->now);
    cache_alarms_expect_refill(&speaker->cache_alarms, task->now);
    expiry_purge(&speaker->expiry, keep_unless_chosen, task, "cleared", task->now);
    result_set(task->result, RESULT_DONE, "removed %zu of %zu entries",
               before - speaker->cache.count, before);
}

static void switch_shutdown(struct task *task, struct peer *peer)
{
    peer->shutdown = task->command->on;
    session_review(&task->speaker->sessions, peer, task->now);
}

static void shut_down(struct task *task)
{
    if (!task->command->on && task->speaker->config->shutdown) {
        result_set(task->result, RESULT_CONFLICT, "'ip msdp shutdown' holds all peers down");
        return;
    }
    VEC_EACH (peer, &task->speaker->host_names.unused)
        if (is_chosen(task, peer->config))
            peer->shutdown = task->command->on;
    for_chosen_peers(task, switch_shutdown, task->command->on ? "shut down" : "enabled");
}

static debug_flags switched(debug_flags flags, const struct command *command)
{
    if (!command->debug)
        return command->on ? flags | DEBUG_MESSAGES : 0;
    debug_flags named = command->debug & (debug_flags)~DEBUG_RESETS;
    return command->on ? flags | named : flags & (debug_flags)~named;
}

static void switch_debug(struct task *task, struct peer *peer)
{
    debug_flags before = peer->debug;
    peer->debug = switched(before, task->command);
    if (!before)
        debug_connection(&task->speaker->telemetry, peer, task->now);
}

static void debug_peers(struct task *task)
{
    const struct command *command = task->command;
    struct speaker *speaker = task->speaker;
    if (!task->chosen)
        speaker->peers.debug = switched(speaker->peers.debug, command);
    VEC_EACH (peer, &speaker->host_names.unused)
        if (is_chosen(task, peer->config))
            peer->debug = switched(peer->debug, command);
    for_chosen_peers(task, switch_debug,
                     command->on ? "debugging is on for" : "debugging is off for");
    char *text = task->result->text;
    size_t length = strlen(text);
    bool detail = command->debug & DEBUG_DETAIL;
    bool routes = command->debug & DEBUG_ROUTES;
    if (detail || routes)
        snprintf(text + length, sizeof task->result->text - length, " (%s%s%s)",
                 detail ? "detail" : "", detail && routes ? " and " : "", routes ? "routes" : "");
}

static void debug(struct task *task)
{
    const struct command *command = task->command;
    if (command->debug & DEBUG_RESETS || (!command->debug && !command->on && !task->chosen))
        task->speaker->peers.debugs_resets = command->on;
    if (command->debug == DEBUG_RESETS)
        result_set(task->result, RESULT_DONE,
                   "debugging of resets is %s; the reasons for resets are always logged",
                   command->on ? "on" : "off");
    else
        debug_peers(task);
}

static void add_source(struct task *task, struct source_group local, const char *name)
{
    struct speaker *speaker = task->speaker;
    if (!origin_add(&speaker->origin, local, LEARNED_BY_COMMAND, NULL, task->now))
        result_set(task->result, RESULT_CONFLICT, "there is no room for more local sources");
    else if (speaker->addresses.originator && origin_is_announced(&speaker->origin, local))
        result_set(task->result, RESULT_DONE, "announcing %s", name);
    else
        result_set(task->result, RESULT_DONE, "added %s, but it is not announced: %s", name,
                   speaker->addresses.originator
                       ? "the origination filter or a group limit stops it"
                       : "there is no originator address");
}

static void source(struct task *task)
{
    struct source_group local = {task->command->key.group, task->command->key.source};
    unsigned learned_by = origin_learned_by(&task->speaker->origin, local);
    char name[64];
    snprintf(name, sizeof name, "(%s, %s)", IPV4_TEXT(local.source), IPV4_TEXT(local.group));
    if (task->command->on) {
        add_source(task, local, name);
    } else if (learned_by & 1 << LEARNED_BY_CONFIG) {
        result_set(task->result, RESULT_CONFLICT, "%s is in the configuration file", name);
    } else if (learned_by & 1 << LEARNED_BY_COMMAND) {
        origin_remove(&task->speaker->origin, local, LEARNED_BY_COMMAND, task->now);
        result_set(task->result, RESULT_DONE, "removed %s", name);
    } else {
        result_set(task->result, RESULT_NOT_FOUND, "%s was not added by a command", name);
    }
}

/* False if the command names a peer that does not exist. */
static bool choose_peer(struct task *task)
{
    const struct command *command = task->command;
    if (!command->peer && !*command->host_name)
        return true;
    const struct peer *peer = peer_find(&task->speaker->peers, command->peer);
    task->chosen =
        peer ? peer->config : host_names_find(&task->speaker->host_names, command->host_name);
    if (!task->chosen)
        result_set(task->result, RESULT_NOT_FOUND, "%s is not a peer",
                   command->peer ? IPV4_TEXT(command->peer) : command->host_name);
    return task->chosen != NULL;
}

void speaker_execute(struct speaker *speaker, const struct command *command,
                     struct command_result *result, msdp_time now)
{
    static void (*const executors[])(struct task *) = {
        [COMMAND_PING] = ping,
        [COMMAND_REQUEST] = request,
        [COMMAND_TRACEROUTE] = traceroute,
        [COMMAND_CLEAR_PEER] = clear_peer,
        [COMMAND_CLEAR_COUNTERS] = clear_counters,
        [COMMAND_CLEAR_CACHE] = clear_cache,
        [COMMAND_SHUTDOWN] = shut_down,
        [COMMAND_DEBUG] = debug,
        [COMMAND_SOURCE] = source,
    };
    struct task task = {speaker, command, result, now, NULL};
    if (!choose_peer(&task))
        return;
    executors[command->kind](&task);
    if (command->kind == COMMAND_PING || result->status != RESULT_DONE)
        return;
    telemetry_log(&speaker->telemetry, LEVEL_INFO, now, "command: %.200s", result->text);
    /* The others may come by the thousand, and can wait for the next review. */
    if (command->kind == COMMAND_CLEAR_PEER || command->kind == COMMAND_CLEAR_CACHE ||
        command->kind == COMMAND_SHUTDOWN)
        wiring_review_alarms(speaker, now);
}
