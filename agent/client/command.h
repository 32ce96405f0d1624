/* A row of the table of commands, which the command line and the shell both read. */
#ifndef AGENT_CLIENT_COMMAND_H
#define AGENT_CLIENT_COMMAND_H

#include "agent/client/client.h"

#include <string.h>
#include <strings.h>

enum {
    MAX_WORDS = 2
};

/* Takes its arguments up to a NULL, and returns the exit status. */
typedef int command_function(struct client *client, char **arguments);

enum command_scope {
    SCOPE_SPEAKER, /* it is about the VRF that is named, which must exist */
    SCOPE_DAEMON,  /* it is about none, and refuses one */
    SCOPE_OWN,     /* it reads the option itself */
};

#define TAKES_NO_VRF "this command is about msdpd as a whole, and takes no VRF"

struct cli_command {
    const char *words[MAX_WORDS];
    const char *arguments;
    size_t least; /* of the arguments */
    size_t most;
    command_function *run;
    const char *purpose; /* a few words for the list of commands */
    const char *help;    /* whole sentences, in lines of under 80 columns */
    /* Prints the words that may follow, other than peers. It may be NULL. */
    void (*complete)(struct client *client, char **arguments);
    enum command_scope scope;
    bool is_plugin; /* it reports failures as Nagios expects */
    bool takes_import_options;
    bool not_in_shell;
};

static inline bool is_short_for(const char *typed, const char *keyword)
{
    return keyword && *typed && strncasecmp(typed, keyword, strlen(typed)) == 0;
}

/*
 * Some short words have a fixed meaning, although several keywords start with them. On a router
 * "sh" is "show", and it must never shut a peer down here. The others were unique in a release.
 */
static inline const char *word_meant(size_t depth, const char *typed)
{
    if (depth > 0)
        return strcasecmp(typed, "sa") == 0 ? "sa-cache" : typed;
    if (strcasecmp(typed, "t") == 0)
        return "traceroute";
    return strcasecmp(typed, "sh") == 0 ? "show" : typed;
}

#endif
