#include "agent/client/pages.h"

#include "agent/client/errors.h"
#include "agent/client/values.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *path;    /* beneath the peer, if the listing is about one */
    const char *query;   /* that the kind of listing always has */
    const char *feature; /* that an older daemon lacks, or NULL */
} routes[LISTINGS] = {
    [LISTING_SA_CACHE] = {"sa-cache", "", NULL},
    [LISTING_REJECTED] = {"rejected", "", NULL},
    [LISTING_SOURCES] = {"local-sources", "", NULL},
    [LISTING_RECEIVERS] = {"receivers", "", NULL},
    [LISTING_RULES] = {"lists", "", NULL},
    [LISTING_ALARMS] = {"alarms", "", "alarms"},
    [LISTING_VRF_ALARMS] = {"alarms", "", "alarms"},
    [LISTING_VRFS] = {"vrfs", "", "VRFs"},
    [LISTING_WATCHES] = {"watches", "", "watches"},
    [LISTING_ACCEPTED] = {"received", "&accepted=true", "list of what each peer sent"},
    [LISTING_REFUSED] = {"received", "&accepted=false", "list of what each peer sent"},
    [LISTING_ADVERTISED] = {"advertised", "", "list of what each peer is sent"},
    [LISTING_COMPARE] = {"compare", "", "comparison of peers"},
    [LISTING_HISTORY] = {"history", "", "such search of its history"},
    [LISTING_PAST_CACHE] = {"sa-cache", "", "history of its cache"},
    [LISTING_TIMELINE] = {"timeline", "", "timeline"},
    [LISTING_SAMPLES] = {"samples", "", "samples between two times"},
};

const json_t *pages_rows(const struct pages *pages)
{
    return at_path(pages->page, listing_key(pages->head.kind));
}

/* A listing is complete only if each of its pages is. */
static void note_facts(struct pages *pages)
{
    const char *key;
    json_t *value;
    json_t *facts = pages->head.facts;
    json_object_foreach (pages->page, key, value) {
        bool is_fact = value != pages_rows(pages) && strcmp(key, "next") != 0;
        if (is_fact && !json_is_false(json_object_get(facts, key)) &&
            json_object_set(facts, key, value) != 0)
            quit(EXIT_FAILURE, "out of memory");
    }
}

/* An answer without rows must not pass for an empty list, least of all one of alarms. */
static void hold(struct pages *pages, json_t *page)
{
    pages->page = page;
    pages->index = 0;
    if (!json_is_array(pages_rows(pages)))
        quit(EXIT_FAILURE, "the answer is not msdpd's");
    note_facts(pages);
}

static void fetch(struct pages *pages, const char *after)
{
    enum listing kind = pages->head.kind;
    struct cell path = {""};
    if (pages->head.peer)
        cell_add(&path, "peers/%s/", pages->head.peer);
    /* Samples come in one page, and their limit is part of the question. */
    cell_add(&path, "%s?%s%s", routes[kind].path, kind == LISTING_SAMPLES ? "" : PAGE_LIMIT,
             routes[kind].query);
    hold(pages, client_call_newer(pages->client, routes[kind].feature, "GET", "%s%s%s%s", path.s,
                                  pages->query, *after ? "&after=" : "", after));
}

struct pages pages_open(struct client *client, enum listing listing, const char *peer,
                        const char *query)
{
    struct pages pages = {.client = client, .head = {listing, peer, json_object()}, .query = query};
    if (listing == LISTING_RULES) /* A daemon that cannot send them in pages sends them whole. */
        hold(&pages, client_get_with_optional_query(client, routes[listing].path, PAGE_LIMIT));
    else
        fetch(&pages, "");
    return pages;
}

const json_t *pages_next(struct pages *pages)
{
    while (pages->index == json_array_size(pages_rows(pages))) {
        bool is_last = !json_is_string(at_path(pages->page, "next"));
        struct cell next = cell_of(pages->page, "next");
        json_decref(pages->page);
        pages->page = NULL;
        if (is_last)
            return NULL;
        fetch(pages, next.s);
    }
    return json_array_get(pages_rows(pages), pages->index++);
}

void pages_close(struct pages *pages)
{
    json_decref(pages->page);
    json_decref(pages->head.facts);
}

int pages_print(struct pages pages, uint32_t as)
{
    const struct output_format *output = pages.client->output;
    size_t count = 0;
    output->start_listing(&pages.head, pages_rows(&pages));
    for (const json_t *row; (row = pages_next(&pages));)
        if (!as || json_integer_value(at_path(row, "origin_as")) == as)
            output->print_row(&pages.head, row, count++);
    output->end_listing(&pages.head, count);
    pages_close(&pages);
    return EXIT_SUCCESS;
}
