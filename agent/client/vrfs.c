#include "agent/client/vrfs.h"

#include "agent/client/errors.h"
#include "agent/client/pages.h"

#include <stdlib.h>
#include <string.h>

static bool has_name(const json_t *vrf, const char *name)
{
    const char *own = json_string_value(at_path(vrf, "name"));
    return own && strcmp(own, name) == 0;
}

/* The row is good until the pages move on. */
static const json_t *find_vrf(struct pages *pages, const char *name)
{
    for (const json_t *vrf; (vrf = pages_next(pages));)
        if (has_name(vrf, name))
            return vrf;
    quit(EXIT_FAILURE, "there is no VRF '%s'; 'show vrfs' lists them", name);
}

struct cell vrf_check(struct client *client)
{
    struct cell problem = {""};
    if (!client_is_in_other_vrf(client))
        return problem;
    struct pages pages = pages_open(client, LISTING_VRFS, NULL, "");
    const json_t *vrf = find_vrf(&pages, client->vrf);
    if (strcmp(TEXT(vrf, "state"), "up") != 0)
        problem = cell_of(vrf, "problem");
    pages_close(&pages);
    return problem;
}

bool has_other_vrfs(struct client *client)
{
    json_t *answer = client_call_if_found(client, "GET", "vrfs?limit=2");
    bool has_others = json_array_size(at_path(answer, "vrfs")) > 1;
    json_decref(answer);
    return has_others;
}

struct cell vrfs_down_without_alarm(struct client *client)
{
    struct cell text = {""};
    size_t count = 0;
    struct pages pages = pages_open(client, LISTING_VRFS, NULL, "");
    for (const json_t *vrf; (vrf = pages_next(&pages));) {
        if (strcmp(TEXT(vrf, "state"), "up") == 0 || json_integer_value(at_path(vrf, "alarms")) ||
            (client->vrf && !has_name(vrf, client->vrf)))
            continue;
        if (count++ == 0)
            cell_add(&text, "VRF %s is down: %s.", TEXT(vrf, "name"), TEXT(vrf, "problem"));
    }
    pages_close(&pages);
    if (count > 1)
        cell_add(&text, " 'msdpctl show vrfs' lists %zu more.", count - 1);
    return text;
}

json_t *other_vrf_names(struct client *client)
{
    json_t *names = json_array();
    if (!has_other_vrfs(client))
        return names;
    struct pages pages = pages_open(client, LISTING_VRFS, NULL, "");
    for (const json_t *vrf; (vrf = pages_next(&pages));) {
        const char *name = json_string_value(at_path(vrf, "name"));
        if (!has_name(vrf, DEFAULT_VRF_NAME) &&
            json_array_append_new(names, json_string(name)) != 0)
            quit(EXIT_FAILURE, name ? "out of memory" : "the answer is not msdpd's");
    }
    pages_close(&pages);
    return names;
}

struct cell program_with_vrf(const struct client *client)
{
    struct cell start = {"msdpctl"};
    if (client->vrf)
        cell_add(&start, " --vrf %s", client->vrf);
    return start;
}

/* A protocol loop that is stuck leaves every VRF as it was. */
int show_vrfs(struct client *client, char **arguments)
{
    client_check_health(client);
    struct pages pages = pages_open(client, LISTING_VRFS, NULL, "");
    if (!*arguments)
        return pages_print(pages, 0);
    const json_t *vrf = find_vrf(&pages, *arguments);
    client->output->start_listing(&pages.head, pages_rows(&pages));
    client->output->print_row(&pages.head, vrf, 0);
    client->output->end_listing(&pages.head, 1);
    pages_close(&pages);
    return EXIT_SUCCESS;
}

void vrf_complete(struct client *client, char **arguments)
{
    if (*arguments)
        return;
    struct pages pages = pages_open(client, LISTING_VRFS, NULL, "");
    for (const json_t *vrf; (vrf = pages_next(&pages));)
        puts(TEXT(vrf, "name"));
    pages_close(&pages);
}
