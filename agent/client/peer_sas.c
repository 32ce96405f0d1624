#include "agent/client/peer_sas.h"

#include "agent/client/arguments.h"
#include "agent/client/errors.h"
#include "agent/client/pages.h"
#include "core/base/vec.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *word;
    enum listing listing;
} peer_lists[] = {
    {"accepted-sas", LISTING_ACCEPTED},
    {"advertised-sas", LISTING_ADVERTISED},
    {"rejected-sas", LISTING_REFUSED},
};

static enum listing list_named(const char *word)
{
    size_t matches = 0;
    enum listing listing = LISTINGS;
    for (size_t i = 0; i < COUNT_OF(peer_lists); i++) {
        if (strncasecmp(word, peer_lists[i].word, strlen(word)) == 0) {
            listing = peer_lists[i].listing;
            matches++;
        }
    }
    if (matches != 1)
        quit(EXIT_USAGE, "'%s' is %s one of: accepted-sas, advertised-sas, rejected-sas", word,
             matches ? "ambiguous; it could be" : "not");
    return listing;
}

int show_peer_sas(struct client *client, char **arguments)
{
    enum listing listing = list_named(arguments[1]);
    struct cell peer = peer_argument(client, arguments[0]);
    struct selection selection = selection_arguments(client, arguments + 2, false);
    return pages_print(pages_open(client, listing, peer.s, selection.query), 0);
}

void show_peer_complete(struct client *client, char **arguments)
{
    (void)client;
    for (size_t i = 0; arguments[0] && !arguments[1] && i < COUNT_OF(peer_lists); i++)
        puts(peer_lists[i].word);
}

static bool is_unicast_address(const char *word)
{
    ipv4 address;
    return word && ipv4_parse(word, &address) && !ipv4_is_multicast(address);
}

/* How many of the words name peers. They have commas between them, or are several addresses. */
static size_t count_peer_words(char **words)
{
    size_t count = 0;
    if (strchr(*words, ',')) {
        while (words[count + 1] && *words[count] && strchr(words[count], '\0')[-1] == ',')
            count++;
        return count + 1;
    }
    while (is_unicast_address(words[count]))
        count++;
    return count;
}

static void select_peers(struct selection *selection, char **words, size_t count)
{
    if (count == 1 && !strchr(*words, ','))
        quit(EXIT_USAGE, "give a monitor group, or two or more peers");
    char list[sizeof selection->query] = "";
    const char *joint = strchr(*words, ',') ? "" : ",";
    for (size_t i = 0, used = 0; i < count && used < sizeof list; i++)
        used += (size_t)snprintf(list + used, sizeof list - used, "%s%s", i ? joint : "", words[i]);
    selection_add(selection, "peers", list);
}

/* Removes the word `all` from before, after or among the words of a filter. */
static bool take_all(char **words)
{
    while (*words && strcasecmp(*words, "all") != 0)
        words += filter_keyword(*words) && words[1] ? 2 : 1;
    bool is_found = *words;
    for (; *words; words++)
        words[0] = words[1];
    return is_found;
}

int show_compare(struct client *client, char **arguments)
{
    size_t peer_words = count_peer_words(arguments);
    char **rest = arguments + (peer_words ? peer_words : 1);
    bool lists_all = take_all(rest);
    struct selection selection = selection_arguments(client, rest, false);
    if (lists_all)
        selection_add(&selection, "all", "true");
    if (peer_words)
        select_peers(&selection, arguments, peer_words);
    else
        selection_add(&selection, "monitor_group", *arguments);
    return pages_print(pages_open(client, LISTING_COMPARE, NULL, selection.query), 0);
}

static json_t *get_monitor_groups(struct client *client)
{
    return client_call_newer(client, "monitor groups", "GET", "monitor-groups");
}

int show_monitor_groups(struct client *client, char **arguments)
{
    (void)arguments;
    return client_print(client, VIEW_MONITOR_GROUPS, get_monitor_groups(client));
}

void show_compare_complete(struct client *client, char **arguments)
{
    if (*arguments) {
        if (!arguments[1])
            puts("all");
        return;
    }
    json_t *answer = get_monitor_groups(client);
    size_t i;
    json_t *group;
    json_array_foreach (at_path(answer, "monitor_groups"), i, group)
        puts(TEXT(group, "name"));
    json_decref(answer);
}

/* A word of digits and dots alone is meant as an address, even if it is not a valid one. */
static bool is_group_name(char **words)
{
    return !(words[1] && filter_keyword(*words)) && strspn(*words, "0123456789./") < strlen(*words);
}

/* As in "(192.0.2.1, 233.252.0.1)", also without the parentheses. */
static bool is_pair(const char *word)
{
    return *word == '(' || (strpbrk(word, ", ") && !word[strspn(word, "0123456789./*, ")]);
}

static struct selection question_of(struct client *client, char **words)
{
    struct selection question = {0};
    if (inet_pton(AF_INET6, *words, &(struct in6_addr){0}) == 1)
        quit(EXIT_USAGE, "'%s' is an IPv6 address, and MSDP carries only IPv4 sources", *words);
    if (is_pair(*words)) {
        struct cell text = {""};
        for (; *words; words++)
            cell_add(&text, "%s ", *words);
        selection_add(&question, "q", text.s);
    } else if (is_group_name(words)) {
        question = selection_arguments(client, words + 1, false);
        selection_add(&question, "name", *words);
    } else {
        question = selection_arguments(client, words, false);
    }
    if (strstr(question.query, "&peer="))
        quit(EXIT_USAGE, "'peer' is no part of the question, since the answer has every peer");
    return question;
}

/* A protocol loop that is stuck expires nothing, so everything would seem to be known. */
int explain_why(struct client *client, char **arguments)
{
    struct selection question = question_of(client, arguments);
    client_check_health(client);
    json_t *answer =
        client_call_newer(client, "answer to 'why'", "GET", "why?%s", question.query + 1);
    if (!has_value(answer, "verdict"))
        quit(EXIT_FAILURE, "the answer is not msdpd's");
    return client_print(client, VIEW_WHY, answer);
}
