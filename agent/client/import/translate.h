/*
 * Translates a router's statement into a line of msdpd.conf, by a table of patterns.
 *
 * A row's pattern is as in words.h, and must match the whole text. Its choices, and these words in
 * capitals, are what $1 to $4 stand for in our line:
 *
 *   WORD         one word
 *   TEXT         the rest, which must not be empty
 *   ...          the rest, if any
 *   SECRET       the rest, less its quotes
 *   LISTS        the rest, in which words such as `list A` name lists to convert
 *   ACL          the name of a list to convert; so are PREFIXES, MAP and CHAIN
 *   PREFIX-MAP   that of a prefix list; gives a route map that matches it
 *   INTERFACE    a name; gives its address
 *
 * $P is the peer in whose block the line stands.
 */
#ifndef AGENT_CLIENT_IMPORT_TRANSLATE_H
#define AGENT_CLIENT_IMPORT_TRANSLATE_H

#include "agent/client/import/result.h"

#define PREFIX_MAP_SUFFIX ":prefixes"

struct translation {
    const char *pattern;     /* NULL ends a table */
    const char *line;        /* ours, or NULL if none is needed */
    enum item_status status; /* not ITEM_TO_CHECK */
    const char *remark;
};

#define SAME_AS(ours) ours, ITEM_CONVERTED, NULL
#define NOT_NEEDED NULL, ITEM_CONVERTED, NULL
#define LEFT_OUT(why) NULL, ITEM_DROPPED, why
#define NO_EQUAL LEFT_OUT("msdpd has no such setting")
#define FIRST_PACKET_ALWAYS "msdpd always announces a source with its first packet"
#define REFUSALS_ALWAYS "msdpd always keeps the latest refusals"
#define TO_FILL_IN(start, why) start, ITEM_TO_FILL_IN, why
#define LOCKED_SECRET(peer)                                                                        \
    TO_FILL_IN("ip msdp password peer " peer " 0 SECRET",                                          \
               "only the router can decrypt this secret; give it in plain text")
#define NOT_MD5(peer)                                                                              \
    TO_FILL_IN("ip msdp password peer " peer " 0 SECRET",                                          \
               "msdpd signs only with TCP MD5; give both ends a password instead")

/* `text` is the part of the statement to look at. False if no row matches. */
bool translate(struct import *import, struct statement *statement, const char *text,
               const struct translation *table, const char *peer);

/* For a router that sets the two timers apart. `keepalive` is NULL for the default of 60 s. */
void emit_timers(struct import *import, struct statement *from, const char *peer,
                 const char *keepalive, const char *hold);

/* For a setting that the router has once, and we have for each peer so far declared. */
void translate_for_each_peer(struct import *import, struct statement *statement, const char *text,
                             const struct translation *table);

#endif
