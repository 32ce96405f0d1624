/*
 * One row of setting_table.c, which describes a line of the configuration file.
 *
 * A simple setting names a field and its type, and this module parses, checks and prints it. A line
 * with a grammar of its own names a parse and a print function instead. What a row prints must
 * parse back to the same value.
 */
#ifndef CORE_CONFIG_SETTING_H
#define CORE_CONFIG_SETTING_H

#include "core/config/addresses.h"
#include "core/config/parser.h"

/* As a row's keywords, this matches a line that starts with a digit. */
#define ANY_NUMBER "SEQUENCE"

/* The parts of the canonical form, in its order. Each says which struct a row's field is in. */
enum section {
    SECTION_SPEAKER, /* struct speaker_config */
    SECTION_PEER,    /* struct peer_config; the first argument of a simple setting is the peer */
    SECTION_RPF,     /* struct speaker_config */
    SECTION_POLICY,  /* struct policy_config */
    SECTION_ALARMS,  /* struct speaker_config */
    SECTION_PROCESS, /* struct process_config */
};

/* The order of a peer's lines in the canonical form. Within one place it is the table's. */
enum peer_place {
    PEER_PLACE_SESSION,
    PEER_PLACE_SA_REQUEST,
    PEER_PLACE_SHUTDOWN,
    PEER_PLACE_POLICY,
    PEER_PLACES,
};

enum setting_type {
    SETTING_NO_FIELD, /* its functions do the work; with none, the line has no effect */
    SETTING_FLAG,     /* the line sets a bool */
    SETTING_SWITCH,   /* the line sets a number to 1, and its `no` form to 0 */
    SETTING_NUMBER,   /* from `min` to `max` */
    SETTING_CHOICE,   /* the index of one of `choices` */
    SETTING_TEXT,     /* the rest of the line, of at most `max` bytes */
    SETTING_PATH,     /* the same, with a warning if it seems to end in a comment */
    SETTING_LOCAL,    /* a local address or an interface */
};

/* When a simple setting is part of the canonical form. */
enum print_rule {
    PRINT_USUALLY,        /* if the file sets it or it has a default */
    PRINT_UNLESS_DEFAULT, /* for a number, a switch or a choice */
    PRINT_WITH_PIM,       /* if the file sets it or uses PIM integration */
};

struct printer {
    const struct config *config;
    const struct speaker_config *speaker; /* whose lines are being printed */
    bool show_secrets;
    bool needs_separator; /* a `!` line goes before the next text */
    FILE *out;
};

struct setting {
    /* These describe the line to people. */
    const char *keywords;  /* in lower case; NULL ends a table */
    const char *arguments; /* never NULL */
    const char *help;      /* one sentence */
    const char *no_form;   /* the keywords that switch it off, or NULL */
    /* The arguments that hold without the line, less the peer; "on" or "off" for a switch. */
    const char *default_value;
    const struct setting *block; /* the lines that may follow this one, or NULL */

    enum section section;
    bool prints_first; /* in its section, which otherwise has the table's order */
    enum peer_place peer_place;
    bool is_ignored; /* it neither ends a block nor counts as content of the file */
    bool is_of_pim;  /* only the default VRF may have it */
    /* It came after the first release, so it leaves older rows the abbreviations that they had. */
    bool is_newer;
    /*
     * How many of its first arguments say what the line is about; a typed line replaces one that
     * has the same. A peer's line has 1 unless it says more. See also identify().
     */
    size_t key_words;
    /* The fewest letters of its first keyword, where fewer have always meant another row. */
    size_t shortest;

    /* These are for a simple setting. The `no` form of a text or a path makes it empty. */
    enum setting_type type;
    size_t offset;
    const char *what; /* names the value in messages */
    uint32_t min;
    uint32_t max;
    uint32_t warn_below;
    const char *warning;        /* for a number under `warn_below`, or why a row has no effect */
    const char *const *choices; /* they end in NULL */
    enum print_rule print_rule;

    /* Each of these takes the place of what the type would do. */
    bool (*parse)(struct parser *parser); /* for the `no` form too, with parser->is_no_form set */
    void (*print)(struct printer *printer);
    void (*print_peer)(struct printer *printer, const struct peer_config *peer);
};

/* Call this for each row before the first line is read. */
void setting_set_default(const struct setting *setting, struct parser *parser);
/* Reads the arguments at parser->rest. */
bool setting_parse(const struct setting *setting, struct parser *parser);
/* For a row that is not in SECTION_PEER. */
void setting_print(const struct setting *setting, struct printer *printer);
/* Prints nothing if the row is not about peers. */
void setting_print_for_peer(const struct setting *setting, struct printer *printer,
                            const struct peer_config *peer);

bool is_host_name(const char *word);
/* Takes a peer's address or name. The pointer is good until another peer is named. */
bool take_peer(struct parser *parser, struct peer_config **peer);

void print_text(struct printer *printer, const char *format, ...) PRINTF_LIKE(2, 3);
/* The same after `ip msdp `, and any `vrf NAME `. */
void print_msdp(struct printer *printer, const char *format, ...) PRINTF_LIKE(2, 3);
/* Writes ` ADDRESS` or ` INTERFACE`. */
void print_local(struct printer *printer, const struct local_setting *setting);

#endif
