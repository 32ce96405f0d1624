/*
 * Reads the words of one line, and reports errors and warnings. Private to core/config.
 *
 * Each take_ function consumes the next word. If that is not what it wants, it reports the error
 * and returns false, so a line is a chain of them joined by &&. `what` names the value for people.
 *
 * A word that starts with `!` or `#` begins a comment, except where a name or free text is due.
 */
#ifndef CORE_CONFIG_PARSER_H
#define CORE_CONFIG_PARSER_H

#include "core/base/text.h"
#include "core/config/trace.h"

#include <stdio.h>

/* The syntax of a line, which is shown after an error in it. */
struct usage {
    const char *keywords; /* NULL to show none */
    const char *arguments;
    bool is_in_vrf;
};

/* The lines after a header such as `route-map`, up to the first that is not one of its own. */
struct block {
    const struct setting *settings; /* NULL outside a block */
    struct list *list;
    struct key_chain *chain;
    unsigned detail; /* for the block's own use */
    bool has_failed; /* the header had an error */
};

/* A `match` line of a route map, kept until every list is known. */
struct match_line {
    struct usage usage;
    const char *arguments;
    struct list *map;
    size_t clause; /* its position, before the clauses are sorted */
    enum list_kind kind;
    unsigned line;
};

/* The line that set each option of an alarm, or 0. */
struct alarm_option_lines {
    unsigned enabled;
    unsigned severity;
    unsigned threshold;
    unsigned for_seconds;
};

/* These find what a speaker has while its arrays are still in the file's order. */
struct speaker_indexes {
    struct vec_index peers;
    struct vec_index mesh_groups;
    struct vec_index monitor_groups;
    struct vec_index default_peers;
    unsigned first_line; /* that names its VRF */
};

struct keywords_text {
    char s[2 * NAME_SIZE];
};

struct parser {
    struct config *config;
    struct speaker_config *speaker;  /* that the line is about */
    struct speaker_indexes *indexes; /* of that speaker */
    const char *file_name;           /* NULL for a typed line, whose messages name no place */
    FILE *messages;
    unsigned errors;
    unsigned warnings;
    unsigned line;
    struct usage usage; /* of the line being read, once it is known */
    bool is_no_form;
    bool reads_defaults; /* the text is a row's default, not a line of the file */
    struct peer_config default_peer_config;       /* what a new peer starts as */
    struct speaker_config default_speaker_config; /* what the speaker of a new VRF starts as */
    struct block block;
    struct speaker_indexes default_indexes;
    VEC(struct speaker_indexes) vrf_indexes; /* in the order of config->vrfs */
    size_t peer_count;                       /* these three are of all VRFs together */
    size_t static_route_count;
    size_t watch_count;
    struct vec_index key_chains;
    VEC(struct match_line) match_lines;
    struct alarm_option_lines alarm_lines[ALARM_TYPES];
    unsigned secret_line; /* the last line where a misplaced word could be a secret */
    const char *text;     /* the whole line */
    const char *rest;     /* of the line */
    struct trace *trace;  /* or NULL */
    char word[CONFIG_MAX_LINE + 1];
};

/* Frees what the parser itself holds, which is not its configuration. */
void parser_release(struct parser *parser);

/* Sets parser->speaker and parser->indexes. The index is that of config_speaker_at(). */
void parser_select_speaker(struct parser *parser, size_t index);
/* The keywords with `vrf NAME` after the first two, unless it is the default VRF. */
struct keywords_text keywords_in_vrf(const char *keywords, const char *vrf);

/* Reports an error at parser->line. */
void parser_error(struct parser *parser, const char *format, ...) PRINTF_LIKE(2, 3);
/* The same, as an expression that is false. */
#define parser_fail(...) (parser_error(__VA_ARGS__), false)
/* There have been more errors than are shown. */
bool parser_has_given_up(const struct parser *parser);
void parser_warn(struct parser *parser, const char *format, ...) PRINTF_LIKE(2, 3);
/* Warns that the line has no effect, and why. Ignores the rest of it, and returns true. */
bool pass_over(struct parser *parser, const char *reason);
/* Passes on the result of an allocation, reporting a failed one. */
bool parser_allocated(struct parser *parser, bool succeeded);
/* Reports the next word as missing, unknown, or short for several `choices`, which end in NULL. */
bool fail_choice(struct parser *parser, const char *const *choices);

/* The length of the text's first word if that is a start of the keywords' first, and else 0. */
size_t abbreviation_length(const char *text, const char *keywords);
const char *after_word(const char *text);
/* Whether there is nothing, or just a comment. */
bool ends_line(const char *text);

bool at_end(const struct parser *parser);
/* Consumes the next word only if it is this keyword, or a start of it. */
bool skip_keyword(struct parser *parser, const char *keyword);
/* The same where a name may stand instead, so that only the whole keyword counts. */
bool skip_whole_keyword(struct parser *parser, const char *keyword);

/* Whether the whole keyword is next. If so, it is reported as an error, with this reason. */
bool refuse_keyword(struct parser *parser, const char *keyword, const char *reason);

/* Ignores the rest of the line. Returns true. */
bool skip_rest(struct parser *parser);
bool next_word_has(const struct parser *parser, char character);

/* Leaves the word in parser->word. */
bool take_word(struct parser *parser, const char *what);
/* The same, even if it starts like a comment. */
bool take_any_word(struct parser *parser, const char *what);
bool take_keyword(struct parser *parser, const char *keyword);
/* `choices` end in NULL. */
bool take_choice(struct parser *parser, const char *const *choices, uint32_t *index);
bool take_number(struct parser *parser, const char *what, uint32_t min, uint32_t max,
                 uint32_t *value);
bool take_name(struct parser *parser, const char *what, char name[NAME_SIZE]);
bool take_interface(struct parser *parser, const char *what, char name[NAME_SIZE]);
/* The rest of the line, of at most `max` bytes, left in parser->word. */
bool take_rest(struct parser *parser, const char *what, size_t max);
/* The same for a path or a secret, with a warning if it seems to end in a comment. */
bool take_verbatim(struct parser *parser, const char *what, size_t max);

/* These three fill in the trace. An option starts at the last word, and its `name` may be NULL. */
void identify(struct parser *parser, const char *key);
void distinguish(struct parser *parser, const char *format, ...) PRINTF_LIKE(2, 3);
void mark_option(struct parser *parser, const char *name);

/*
 * The order of lines has no meaning, so a later one cannot override an earlier one: setting a
 * different value twice is an error.
 */
bool set_once(struct parser *parser, unsigned *line, bool same_value);
bool set_number(struct parser *parser, struct number_setting *setting, uint32_t value);
bool set_text(struct parser *parser, struct text_setting *setting, const char *value);

#endif
