#include "agent/client/show.h"

#include "agent/client/arguments.h"
#include "agent/client/history.h"
#include "agent/client/pages.h"
#include "agent/client/peer_sas.h"
#include "agent/client/values.h"
#include "agent/client/vrfs.h"

int show_summary(struct client *client, char **arguments)
{
    (void)arguments;
    return client_print(client, VIEW_SUMMARY, client_call(client, "GET", "peers"));
}

int show_peer(struct client *client, char **arguments)
{
    if (!*arguments)
        return client_print(client, VIEW_PEERS, client_call(client, "GET", "peers"));
    if (arguments[1])
        return show_peer_sas(client, arguments);
    struct cell address = peer_argument(client, *arguments);
    return client_print(client, VIEW_PEER, client_call(client, "GET", "peers/%s", address.s));
}

static bool is_in_as(const json_t *row, const char *path, uint32_t as)
{
    return !as || json_integer_value(at_path(row, path)) == as;
}

static int show_listing(struct client *client, enum listing listing, struct selection selection)
{
    return pages_print(pages_open(client, listing, NULL, selection.query), selection.as);
}

int show_sa_cache(struct client *client, char **arguments)
{
    if (asks_for_past_cache(arguments))
        return show_past_cache(client, arguments);
    return show_listing(client, LISTING_SA_CACHE, selection_arguments(client, arguments, true));
}

int show_rejected(struct client *client, char **arguments)
{
    return show_listing(client, LISTING_REJECTED, selection_arguments(client, arguments, false));
}

int show_sources(struct client *client, char **arguments)
{
    return show_listing(client, LISTING_SOURCES, selection_arguments(client, arguments, false));
}

int show_receivers(struct client *client, char **arguments)
{
    return show_listing(client, LISTING_RECEIVERS, selection_arguments(client, arguments, false));
}

int show_lists(struct client *client, char **arguments)
{
    (void)arguments;
    return show_listing(client, LISTING_RULES, (struct selection){0});
}

/* A protocol loop that is stuck raises no alarm, and leaves every watch as it was. */
int show_alarms(struct client *client, char **arguments)
{
    (void)arguments;
    client_check_health(client);
    enum listing listing = has_other_vrfs(client) ? LISTING_VRF_ALARMS : LISTING_ALARMS;
    return show_listing(client, listing, (struct selection){0});
}

int show_watches(struct client *client, char **arguments)
{
    (void)arguments;
    client_check_health(client);
    return show_listing(client, LISTING_WATCHES, (struct selection){0});
}

int show_count(struct client *client, char **arguments)
{
    uint32_t as = *arguments ? number_argument(*arguments, "AS", UINT32_MAX) : 0;
    json_t *peers = client_call(client, "GET", "counts?by=peer&" PAGE_LIMIT);
    json_t *all = client_call(client, "GET", "counts?by=as&" PAGE_LIMIT);
    json_t *ases = json_array();
    json_int_t total = 0;
    size_t i;
    json_t *row;
    json_array_foreach (json_object_get(peers, "counts"), i, row)
        total += json_integer_value(at_path(row, "sa_count"));
    json_array_foreach (json_object_get(all, "counts"), i, row)
        if (is_in_as(row, "as", as))
            json_array_append(ases, row);
    json_t *answer = json_pack("{sI sO so}", "sa_count", total, "peers",
                               json_object_get(peers, "counts"), "ases", ases);
    json_decref(peers);
    json_decref(all);
    return client_print(client, VIEW_COUNT, answer);
}

int show_rpf(struct client *client, char **arguments)
{
    ipv4 rp = address_argument(*arguments, "RP");
    return client_print(client, VIEW_RPF, client_call(client, "GET", "rpf/%s", IPV4_TEXT(rp)));
}

int show_pim(struct client *client, char **arguments)
{
    (void)arguments;
    json_t *stats = client_call(client, "GET", "stats");
    json_t *pim = json_incref(json_object_get(stats, "pim"));
    json_decref(stats);
    return client_print(client, VIEW_PIM, pim);
}

int show_config(struct client *client, char **arguments)
{
    (void)arguments;
    return client_print(client, VIEW_CONFIG, client_call(client, "GET", "config"));
}
