/*
 * What the daemon gives an HTTP server: its settings, and the functions that reach the speaker.
 *
 * The server reads a speaker only through its view, and changes it only by commands.
 */
#ifndef REST_HOST_H
#define REST_HOST_H

#include "core/base/log_record.h"
#include "core/report/history_store.h"
#include "core/report/vrfs.h"
#include "core/speaker/commands.h"

/* What the API needs from the process. It must outlive the servers. */
struct rest_host {
    const struct vrf_views *vrfs;
    void *context;
    /* Has the protocol's thread run a command, and waits for the result. */
    void (*execute)(void *context, const struct command *command, struct command_result *result);
    /* The running configuration without its secrets, to be freed. NULL if memory ran out. */
    char *(*config_text)(void *context);
    /* The absolute path of the file that a reload reads, to be freed. NULL on failure. */
    char *(*config_path)(void *context);
    const struct history_store *store; /* or NULL */
    log_reader *read_log;
};

enum rest_access {
    REST_LOOPBACK, /* read-only, and only under a loopback name, which stops DNS rebinding */
    REST_NETWORK,  /* read-only */
    REST_CONTROL,  /* with the commands */
};

/* An empty token or origin is not in use. */
struct rest_settings {
    enum rest_access access;
    struct secret token;
    char cors_origins[CONFIG_MAX_CORS_ORIGINS][DESCRIPTION_SIZE];
};

#endif
