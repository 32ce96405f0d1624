/*
 * The state of one import: the router's statements, the result so far, and what it has cost.
 *
 * Every text that it allocates lives until the import ends. A failure is remembered rather than
 * returned, whether memory ran out or the file was refused. The work then goes on with an empty
 * text or without the item, and its result is thrown away.
 */
#ifndef AGENT_CLIENT_IMPORT_CONTEXT_H
#define AGENT_CLIENT_IMPORT_CONTEXT_H

#include "agent/client/import/name_table.h"
#include "core/base/text.h"
#include "core/base/vec.h"

/* These limits keep an import's time and memory in proportion to its file. */
enum {
    JUNOS_MAX_DEPTH = 32,
    JUNOS_MAX_PATH = 1024,       /* of a block, whose path is repeated in each of its statements */
    JUNOS_MAX_ENTRIES = 1000000, /* of all the access lists that policies become */

    /* Each of these allowances is a base, and so much more for each byte of the file. */
    JUNOS_PATHS_BASE = 16 << 20,
    JUNOS_PATHS_PER_BYTE = 16,
    TEXT_BASE = 128 << 20,
    TEXT_PER_BYTE = 32,
    STEPS_BASE = 100000000,
    STEPS_PER_BYTE = 50,

    STEPS_PER_LINE = 50, /* a step is a comparison; reading a line again costs this many */
};

/* A line of the router's file, or a Junos statement with its whole path. */
struct statement {
    const char *text;
    unsigned line;
    unsigned indent;
    bool indent_is_lost;  /* a pager's prompt stood in its place */
    bool follows_break;   /* a comment or a command stood before it */
    bool starts_section;  /* it follows a `#`, indented by one, as Comware has global lines */
    bool is_typed;        /* behind a prompt */
    bool fills_terminal;  /* it is just as wide as a terminal, and so may have been wrapped */
    unsigned listing;     /* the number of prompts before it */
    size_t active_length; /* Junos: how much of the text is not deactivated */
    const char *written;  /* with its abbreviations and its comment, or NULL */
    bool is_ambiguous;    /* it has an abbreviation of several keywords */

    struct statement *parent;
    struct statement *end; /* its descendants lie between it and this */
    bool handled;
    bool is_unknown;         /* reported as not understood */
    const char *last_remark; /* to avoid repeating it for each of many peers */
};

typedef VEC(struct statement) statements;

static inline const char *statement_as_written(const struct statement *statement)
{
    return statement->written ? statement->written : statement->text;
}

#define EACH_CHILD(child, of)                                                                      \
    for (struct statement *child = (of) + 1; child < (of)->end; child = child->end)

enum ref_kind {
    REF_ACL,
    REF_PREFIX_LIST,
    REF_AS_PATH_LIST,
    REF_ROUTE_MAP,
    REF_PREFIX_MAP, /* a route map around the prefix list of that name */
    REF_KEY_CHAIN,
};

/* A list that a line refers to. */
struct list_ref {
    enum ref_kind kind;
    const char *name;
    struct statement *referrer;
};

struct list_refs {
    VEC(struct list_ref) list;
    struct name_table names[REF_KEY_CHAIN + 1];
};

typedef VEC(struct item) result_items; /* see result.h */

typedef VEC(const char *) instance_names;

/* The lists that an import makes up. Their names must differ in all of a result. */
struct generated_lists {
    struct name_table names;
    VEC(const char *) reusable; /* the names of those from Junos policies that serve any peer */
    struct name_table reusable_positions; /* by their policies, counted from 1 */
    unsigned last_boundary;
};

struct import {
    const char *vrf;      /* NULL for the default instance */
    struct import *whole; /* that this is one instance of, or NULL; see all_instances.h */
    instance_names vrfs;  /* of a whole */
    struct generated_lists generated; /* use that of import_whole() */
    size_t file_size;
    statements statements;
    const struct command *spelled_by;    /* see spelling.h */
    VEC(uint64_t) word_index;            /* see words.h */
    VEC(struct interface) interfaces;    /* see interfaces.h */
    struct name_table interface_numbers; /* the first of the above with each, counted from 1 */
    bool has_listed_interfaces;
    VEC(const char *) peers;
    struct name_table peer_positions; /* counted from 1 */
    struct list_refs list_refs;
    struct name_table list_names; /* all that the file defines; see cisco_lists.c */
    bool has_list_names;
    instance_names other_instances;
    struct name_table other_instance_names;
    bool found_instance;
    result_items items;
    size_t last_peer_item; /* counted from 1 */
    VEC(char *) texts;
    uint64_t text_bytes;
    uint64_t steps;
    bool has_failed;
    char refusal[256]; /* why it has failed; empty if memory ran out */
    unsigned refusal_line;
};

static inline struct import *import_whole(struct import *import)
{
    return import->whole ? import->whole : import;
}

#define IMPORT_ADD(import, v, ...)                                                                 \
    ((void)(VEC_ADD(v, __VA_ARGS__) || ((import)->has_failed = true)))

/* Ends the import without a result. The line may be 0. The first cause counts. */
void import_refuse(struct import *import, unsigned line, const char *format, ...) PRINTF_LIKE(3, 4);
/* Accounts for work that is not done just once for each line. False if the import has failed. */
bool import_count_steps(struct import *import, size_t steps);

/* As name_table_set(), but a failure fails the import. */
void import_set_name(struct import *import, struct name_table *table, const char *name,
                     size_t number);
/* Adds a name to a table that serves as a set. False if it was there. */
bool import_add_name(struct import *import, struct name_table *table, const char *name);

const char *import_format(struct import *import, const char *format, ...) PRINTF_LIKE(2, 3);
/* Takes ownership of a text from malloc(). NULL fails the import. */
const char *import_own(struct import *import, char *text);

/*
 * Notes that the file has MSDP lines in this instance, NULL for the default, and says whether it
 * is the one to import.
 */
bool import_note_instance(struct import *import, const char *name);

/* Notes that a statement refers to a list, which must then be converted too. */
void import_refer_to_list(struct import *import, enum ref_kind kind, const char *name,
                          struct statement *referrer);

void list_refs_free(struct list_refs *list_refs);

/* Refuses the file if it has more peers than msdpd allows. */
void import_check_peer_count(struct import *import, size_t count, const struct statement *last);

/* Marks a statement and its descendants as needing no more attention. */
void statement_skip(struct statement *statement);

void import_free(struct import *import);

#endif
