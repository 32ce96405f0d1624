#include "agent/client/arguments.h"

#include "agent/client/errors.h"
#include "core/config/config.h"

#include <netdb.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

ipv4 address_argument(const char *word, const char *what)
{
    ipv4 address;
    if (ipv4_parse(word, &address))
        return address;
    struct addrinfo *found;
    /* The resolver would take "10.1" for an address, and send a misplaced URL to a name server. */
    if (strspn(word, "0123456789./") == strlen(word) || strchr(word, '@') ||
        getaddrinfo(word, NULL, &(struct addrinfo){.ai_family = AF_INET}, &found) != 0)
        quit(EXIT_USAGE, "the %s '%s' is neither an IPv4 address nor a known name", what, word);
    struct sockaddr_in first;
    memcpy(&first, found->ai_addr, sizeof first);
    freeaddrinfo(found);
    return ntohl(first.sin_addr.s_addr);
}

struct cell peer_named(struct client *client, const char *name)
{
    struct cell found = {""};
    json_t *answer = client_call(client, "GET", "peers");
    const json_t *peers = at_path(answer, "peers");
    for (size_t i = 0; i < json_array_size(peers); i++) {
        const json_t *peer = json_array_get(peers, i);
        const char *host_name = json_string_value(at_path(peer, "host_name"));
        if (host_name && strcasecmp(host_name, name) == 0)
            found = cell_of(peer, "address");
    }
    json_decref(answer);
    return found;
}

struct cell peer_argument(struct client *client, const char *word)
{
    struct cell found;
    if (ipv4_parse(word, &(ipv4){0}))
        TEXT_COPY(found.s, word);
    else
        found = peer_named(client, word);
    if (!*found.s && client_is_in_other_vrf(client))
        quit(EXIT_FAILURE, "%s is not a peer in the VRF %s", word, client->vrf);
    if (!*found.s)
        quit(EXIT_FAILURE, "%s is not a peer", word);
    return found;
}

uint32_t number_argument(const char *word, const char *what, uint32_t max)
{
    uint32_t number;
    if (!text_to_number(word, 1, max, &number))
        quit(EXIT_USAGE, "the %s must be a number from 1 to %u, not '%s'", what, max, word);
    return number;
}

static void add_parameter(struct selection *selection, const char *name, const char *value)
{
    char start[32];
    snprintf(start, sizeof start, "&%s=", name);
    if (strstr(selection->query, start))
        quit(EXIT_USAGE, "the %s is given twice", name);
    size_t used = strlen(selection->query);
    if (used + strlen(start) + strlen(value) >= sizeof selection->query)
        quit(EXIT_USAGE, "the arguments are too long");
    snprintf(selection->query + used, sizeof selection->query - used, "%s%s", start, value);
}

void selection_add(struct selection *selection, const char *name, const char *value)
{
    char *escaped = curl_easy_escape(NULL, value, 0);
    if (!escaped)
        quit(EXIT_FAILURE, "out of memory");
    add_parameter(selection, name, escaped);
    curl_free(escaped);
}

static void add_search(struct selection *selection, const char *text)
{
    if (!*text || strlen(text) >= GROUP_NAME_SIZE)
        quit(EXIT_USAGE, "'name' needs a text of 1 to %d bytes", GROUP_NAME_SIZE - 1);
    selection_add(selection, "name", text);
}

static void add_filter(struct client *client, struct selection *selection, const char *name,
                       const char *word)
{
    struct prefix prefix;
    if (!word)
        quit(EXIT_USAGE, "'%s' needs a value", name);
    if (name && strcmp(name, "name") == 0) {
        add_search(selection, word);
        return;
    }
    bool is_prefix = prefix_parse(word, &prefix);
    if (!is_prefix && name && strcmp(name, "peer") == 0) {
        add_parameter(selection, name, peer_argument(client, word).s);
        return;
    }
    if (!is_prefix)
        prefix = (struct prefix){address_argument(word, name ? name : "group or source"), 32};
    if (!name)
        name = ipv4_is_multicast(prefix.address) ? "group" : "source";
    add_parameter(selection, name, PREFIX_TEXT(prefix));
    if (strcmp(name, "source") == 0)
        selection->source = prefix_around(prefix.address, prefix.length);
    else if (strcmp(name, "rp") == 0)
        selection->rp = prefix_around(prefix.address, prefix.length);
}

const char *filter_keyword(const char *word)
{
    static const char *const names[] = {"group", "source", "rp", "peer", "name"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcasecmp(names[i], word) == 0)
            return names[i];
    return NULL;
}

struct selection selection_arguments(struct client *client, char **words, bool with_as)
{
    struct selection selection = {0};
    for (; *words; words++) {
        const char *name = filter_keyword(*words);
        if (name)
            add_filter(client, &selection, name, *++words);
        else if (with_as && !selection.as && strspn(*words, "0123456789") == strlen(*words))
            selection.as = number_argument(*words, "AS", UINT32_MAX);
        else
            add_filter(client, &selection, NULL, *words);
    }
    return selection;
}

static void print_peers(struct client *client)
{
    json_t *answer = client_call(client, "GET", "peers");
    size_t i;
    json_t *peer;
    json_array_foreach (at_path(answer, "peers"), i, peer)
        puts(TEXT(peer, "address"));
    json_decref(answer);
}

void complete_arguments(struct client *client, const struct cli_command *command, char **arguments)
{
    /* The keywords come first, since they need no daemon. */
    if (command->complete)
        command->complete(client, arguments);
    if (!*arguments && strstr(command->arguments, "PEER"))
        print_peers(client);
}
