/*
 * What the parser notes about one line for the editor: its words, and what makes it the same line
 * as another. Each function does nothing if `trace` is NULL, as it is while a file is loaded.
 * Private to core/config.
 */
#ifndef CORE_CONFIG_TRACE_H
#define CORE_CONFIG_TRACE_H

#include "core/config/model.h"

/* As a line's last word, this makes the trace note all that the parser would take in its place. */
#define TRACE_PROBE "\x02"

/* The VRF of a line that stops after `vrf`, which must not pass for one of the default VRF. */
#define TRACE_NO_VRF " "

enum {
    TRACE_MAX_WORDS = 40,
    TRACE_MAX_EXPECTED = 32,
    TRACE_KEY_SIZE = 256,
};

struct traced_word {
    const char *start; /* in the line */
    size_t length;
    const char *keyword; /* in full, or NULL for a value */
    bool is_secret;
    bool is_peer;
    bool starts_option; /* which lasts until the next one starts */
    const char *option; /* its name, or NULL if that is the value itself */
};

struct expected_word {
    const char *text; /* a keyword, or what a value is called */
    bool is_keyword;
};

struct trace {
    bool takes_back;                           /* set by the editor: the line follows a `no` */
    struct traced_word words[TRACE_MAX_WORDS]; /* the arguments */
    size_t count;
    const char *last_read; /* after an error, the word at fault */
    bool runs_to_end;      /* no comment can follow */
    bool has_no_effect;

    /* A typed line replaces those of its row that have its VRF, its key and its variant. */
    char vrf[NAME_SIZE]; /* as it is named, even wrongly; empty for the default one */
    bool has_key;
    char key[TRACE_KEY_SIZE];
    char variant[TRACE_KEY_SIZE]; /* a `no` line without one takes back all variants */

    size_t words_to_name;  /* on a line of a list: the words up to and with the list's name */
    size_t words_to_entry; /* the same with any sequence number */
    bool has_sequence;
    uint32_t sequence;

    struct expected_word expected[TRACE_MAX_EXPECTED];
    size_t expected_count;
};

/* An empty word is one that is missing. */
void trace_word(struct trace *trace, const char *start, size_t length);
/* The word that was noted last, or NULL. */
struct traced_word *trace_last(struct trace *trace);
void trace_expect(struct trace *trace, const char *rest, const char *text, bool is_keyword);

#endif
