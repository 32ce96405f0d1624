/* Reads a command's arguments. A bad one ends msdpctl with a message. */
#ifndef AGENT_CLIENT_ARGUMENTS_H
#define AGENT_CLIENT_ARGUMENTS_H

#include "agent/client/command.h"
#include "agent/client/values.h"
#include "core/base/addr.h"

struct selection {
    char query[24576];    /* "&NAME=VALUE" for each filter */
    uint32_t as;          /* or 0 */
    struct prefix source; /* these two are also in the query, or else 0.0.0.0/0 */
    struct prefix rp;
};

/* An address, or a host name. `what` is its name in a message. */
ipv4 address_argument(const char *word, const char *what);

/* From an address or a peer's configured name, the peer's 'address' in the API. */
struct cell peer_argument(struct client *client, const char *word);

/* The same from a configured name alone, or an empty cell if no peer has it. */
struct cell peer_named(struct client *client, const char *name);

uint32_t number_argument(const char *word, const char *what, uint32_t max);

/* Adds a parameter to the query, whatever characters its value has. It may be given only once. */
void selection_add(struct selection *selection, const char *name, const char *value);

/* The word in lower case if it names a part of a filter, or else NULL. */
const char *filter_keyword(const char *word);

/* A group, a source, 'rp RP', 'peer PEER', 'name TEXT' and, if `with_as`, an AS number. */
struct selection selection_arguments(struct client *client, char **words, bool with_as);

/* Prints the peers and the words that may follow these arguments of a command, one a line. */
void complete_arguments(struct client *client, const struct cli_command *command, char **arguments);

#endif
