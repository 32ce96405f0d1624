#include "agent/client/debug.h"

#include "agent/client/arguments.h"
#include "agent/client/errors.h"
#include "agent/client/vrfs.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define FEATURE "kinds of debugging"

enum keyword {
    DETAIL,
    ROUTES,
    RESETS, /* this and the next stand alone */
    ALL,
    KEYWORDS,
};

static const char *const keywords[KEYWORDS] = {"detail", "routes", "resets", "all"};

/* KEYWORDS unless the word is short for exactly one. */
static enum keyword keyword_of(const char *word)
{
    enum keyword found = KEYWORDS;
    size_t matches = 0;
    for (enum keyword i = 0; i < KEYWORDS; i++) {
        if (strncasecmp(word, keywords[i], strlen(word)) == 0) {
            found = i;
            matches++;
        }
    }
    return matches == 1 ? found : KEYWORDS;
}

/* A peer's host name may look like a keyword. Only `resets` has never meant a peer. */
static struct cell peer_of(struct client *client, const char *word)
{
    if (!word || strcasecmp(word, "resets") == 0)
        return (struct cell){""};
    return keyword_of(word) == KEYWORDS ? peer_argument(client, word) : peer_named(client, word);
}

static void select_kinds(struct selection *selection, char **words, bool has_peer, bool on)
{
    for (char **word = words; *word; word++) {
        enum keyword keyword = keyword_of(*word);
        if (keyword == KEYWORDS)
            quit(EXIT_USAGE, "'%s' is not one of: detail, routes", *word);
        if (keyword >= RESETS && (has_peer || words[1]))
            quit(EXIT_USAGE, "'%s' takes no peer and no other word", *word);
        for (enum keyword kind = 0; kind < ALL; kind++)
            if (kind == keyword || (keyword == ALL && on))
                selection_add(selection, keywords[kind], "true");
    }
}

/*
 * Sends a request to each VRF but the default one. Returns the answers, each with its VRF's name.
 * A VRF that a reload has removed meanwhile is left out.
 */
static json_t *call_other_vrfs(struct client *client, const char *method, const char *route)
{
    json_t *names = other_vrf_names(client);
    json_t *answers = json_array();
    size_t i;
    json_t *name;
    json_array_foreach (names, i, name) {
        client->vrf = json_string_value(name);
        json_t *answer = client_call_if_found(client, method, route);
        if (answer && (json_object_set(answer, "vrf", name) != 0 ||
                       json_array_append_new(answers, answer) != 0))
            quit(EXIT_FAILURE, "out of memory");
    }
    client->vrf = NULL;
    json_decref(names);
    return answers;
}

/* Without a kind, it uses the route that every daemon has. */
static int switch_debugging(struct client *client, char **words, bool on)
{
    struct selection selection = {0};
    /* IOS has `debug ip msdp peer`. */
    if (*words && strcasecmp(*words, "peer") == 0 && !*peer_named(client, *words).s)
        words++;
    struct cell peer = peer_of(client, *words);
    select_kinds(&selection, words + (*peer.s != 0), *peer.s, on);
    if (!on && !client->vrf && !*peer.s && *words && keyword_of(*words) == ALL)
        json_decref(call_other_vrfs(client, "DELETE", "debug"));
    const char *route = *selection.query ? "debugging" : "debug";
    if (*peer.s)
        selection_add(&selection, "peer", peer.s);
    return client_print(client, VIEW_MESSAGE,
                        client_call_newer(client, FEATURE, on ? "POST" : "DELETE", "%s?%s", route,
                                          selection.query));
}

int debug_on(struct client *client, char **arguments)
{
    return switch_debugging(client, arguments, true);
}

int debug_off(struct client *client, char **arguments)
{
    return switch_debugging(client, arguments, false);
}

int show_debugging(struct client *client, char **arguments)
{
    (void)arguments;
    json_t *answer = client_call_newer(client, "list of what is debugged", "GET", "debugging");
    json_t *others = client->vrf ? NULL : call_other_vrfs(client, "GET", "debugging");
    if (json_array_size(others) > 0 && json_object_set(answer, "vrfs", others) != 0)
        quit(EXIT_FAILURE, "out of memory");
    json_decref(others);
    return client_print(client, VIEW_DEBUGGING, answer);
}

void debug_complete(struct client *client, char **arguments)
{
    (void)client;
    bool is_offered[KEYWORDS] = {true, true, !*arguments, !*arguments};
    for (; *arguments; arguments++) {
        enum keyword given = keyword_of(*arguments);
        if (given == RESETS || given == ALL)
            return;
        if (given != KEYWORDS)
            is_offered[given] = false;
    }
    for (enum keyword i = 0; i < KEYWORDS; i++)
        if (is_offered[i])
            puts(keywords[i]);
}
