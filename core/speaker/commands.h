/* What an operator can tell a running speaker to do. None of it outlasts the process. */
#ifndef CORE_SPEAKER_COMMANDS_H
#define CORE_SPEAKER_COMMANDS_H

#include "core/cache/key_filter.h"
#include "core/peer/debug_flags.h"
#include "core/speaker/speaker.h"

enum command_kind {
    COMMAND_PING,           /* do nothing, to show that commands are served */
    COMMAND_REQUEST,        /* send an SA-Request for key.group */
    COMMAND_TRACEROUTE,     /* for `key`, over at most max_hops */
    COMMAND_CLEAR_PEER,     /* reset the session and the counters */
    COMMAND_CLEAR_COUNTERS, /* without a peer, also the speaker's own and the lists' */
    COMMAND_CLEAR_CACHE,    /* of the learned entries that match `filter` */
    COMMAND_SHUTDOWN,       /* or with `on` false, undo that */
    COMMAND_DEBUG,          /* likewise */
    COMMAND_SOURCE,         /* announce key.source and key.group, or with `on` false stop */
    COMMAND_RELOAD,         /* for the host to carry out */
};

struct command {
    enum command_kind kind;
    ipv4 peer; /* with neither this nor a host name, all peers */
    bool on;
    struct sa_key key;
    uint8_t max_hops;
    struct sa_filter filter;
    char host_name[HOST_NAME_SIZE]; /* of a peer, in lower case */
    debug_flags debug;       /* to switch; 0 is DEBUG_MESSAGES for on, and all of them for off */
    char vrf[VRF_NAME_SIZE]; /* by which the host chooses the speaker */
};

enum result_status {
    RESULT_DONE,
    RESULT_NOT_FOUND,
    RESULT_CONFLICT, /* not possible as things stand */
    RESULT_INVALID,  /* the configuration file is */
    RESULT_UNAVAILABLE,
};

struct command_result {
    enum result_status status;
    uint32_t id;     /* of a traceroute */
    char text[8192]; /* what was done, or why not */
};

/* For any command but COMMAND_RELOAD. */
void speaker_execute(struct speaker *speaker, const struct command *command,
                     struct command_result *result, msdp_time now);

void result_set(struct command_result *result, enum result_status status, const char *format, ...)
    PRINTF_LIKE(3, 4);

#endif
