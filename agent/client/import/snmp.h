/*
 * A router's SNMP settings, in a form that is the same for all dialects, and what becomes of them.
 *
 * Receivers of MSDP traps are carried over. What would let others query msdpd is only suggested, in
 * comments. Nothing here is ever left to be filled in, so SNMP never keeps a result from loading,
 * and a secret that is not carried over or suggested is not quoted either.
 */
#ifndef AGENT_CLIENT_IMPORT_SNMP_H
#define AGENT_CLIENT_IMPORT_SNMP_H

#include "agent/client/import/lists.h"

enum {
    SNMP_MAX_ENTRIES = 256,
    SNMP_MAX_STATEMENT = 4000, /* a longer one could not be quoted in a file that loads */
};

enum snmp_kind {
    SNMP_LOCATION,
    SNMP_CONTACT,
    SNMP_COMMUNITY,
    SNMP_USER,
    SNMP_HOST,
};

struct snmp_entry {
    enum snmp_kind kind;
    const char *name; /* the text, the community or the user; for a host, either of the last two */
    struct statement *from;
    bool is_locked; /* the file does not have its secret in plain text */

    /* A community. */
    bool can_write;
    const char *acl;      /* or NULL */
    const char *acl_text; /* our lines for it, if the router has no list of that name */

    /* A user. */
    const char *security; /* as in `auth sha SECRET`, or NULL if it has none */
    bool is_carried_over;

    /* A host. */
    const char *address;
    const char *version; /* as in `2c` or `3 auth`, or NULL */
    const char *port;    /* or NULL */
    bool informs;
    bool names_msdp; /* among the kinds of notification that it is limited to */
    bool is_in_vrf;
};

struct snmp_settings {
    struct import *import;
    list_converter *convert_list;
    bool sends_msdp_traps;
    size_t count;
    struct snmp_entry entries[SNMP_MAX_ENTRIES + 1]; /* the last takes all that do not fit */
    const char *carried_over;                        /* our lines so far */
    const char *suggested;
};

/* A dialect's way to fill in the settings. */
typedef void snmp_reader(struct snmp_settings *snmp);

/* Adds an entry. Except for hosts, it returns the earlier one if there is one of that name. */
struct snmp_entry *snmp_entry_for(struct snmp_settings *snmp, enum snmp_kind kind, const char *name,
                                  struct statement *from);

/* Call it after the MSDP lines and their lists. `read` may be NULL. */
void convert_snmp(struct import *import, snmp_reader *read, list_converter *convert_list);

#endif
