/*
 * What an output format must be able to print.
 *
 * A command fetches an answer, says which view or listing it is, and leaves the printing to the
 * format that the command line chose. Each format is one output_NAME.c that fills in this table.
 */
#ifndef AGENT_CLIENT_OUTPUT_H
#define AGENT_CLIENT_OUTPUT_H

#include <jansson.h>
#include <stdbool.h>

/* The answers that are printed whole. */
enum view {
    VIEW_MESSAGE, /* the result of an action */
    VIEW_SUMMARY,
    VIEW_PEER,
    VIEW_PEERS,
    VIEW_COUNT,
    VIEW_RPF,
    VIEW_PIM,
    VIEW_CONFIG,
    VIEW_TRACEROUTE,
    VIEW_BASELINE,
    VIEW_MONITOR_GROUPS,
    VIEW_WHY,
    VIEW_DEBUGGING,
    VIEW_STORE,
    VIEWS,
};

/* The answers that come in pages. They are printed row by row, and so take little memory. */
enum listing {
    LISTING_SA_CACHE,
    LISTING_REJECTED,
    LISTING_SOURCES,
    LISTING_RECEIVERS,
    LISTING_RULES,
    LISTING_ALARMS,
    LISTING_VRF_ALARMS, /* the same, where there are several VRFs */
    LISTING_VRFS,
    LISTING_WATCHES,
    LISTING_ACCEPTED, /* these three are about one peer */
    LISTING_REFUSED,
    LISTING_ADVERTISED,
    LISTING_COMPARE,
    LISTING_HISTORY,
    LISTING_PAST_CACHE,
    LISTING_TIMELINE,
    LISTING_SAMPLES,
    LISTINGS,
};

struct listing_head {
    enum listing kind;
    const char *peer; /* that the listing is about, or NULL */
    json_t *facts;    /* the keys of the pages so far, other than the rows and `next` */
};

/* The key that holds the rows in the API's answer. */
static inline const char *listing_key(enum listing listing)
{
    static const char *const keys[LISTINGS] = {
        [LISTING_ALARMS] = "alarms",   [LISTING_WATCHES] = "watches",
        [LISTING_HISTORY] = "events",  [LISTING_TIMELINE] = "lifetimes",
        [LISTING_SAMPLES] = "samples", [LISTING_VRF_ALARMS] = "alarms",
        [LISTING_VRFS] = "vrfs",
    };
    return keys[listing] ? keys[listing] : "entries";
}

struct output_format {
    bool is_json; /* If so, the API's refusals are printed too. */
    void (*print_view)(enum view view, const json_t *answer);
    void (*start_listing)(const struct listing_head *head, const json_t *first_rows);
    void (*print_row)(const struct listing_head *head, const json_t *row, size_t index);
    void (*end_listing)(const struct listing_head *head, size_t count);
};

#endif
