/*
 * One line, read by itself in a mode, with all that the editor needs to know about it. It is the
 * parser of files that reads it, so the two cannot disagree. Private to core/config.
 */
#ifndef CORE_CONFIG_READING_H
#define CORE_CONFIG_READING_H

#include "core/config/edit_mode.h"
#include "core/config/keywords.h"
#include "core/config/setting.h"

/* It points into the line. */
struct reading {
    struct match match;
    struct trace trace;
    bool is_valid;
    bool is_incomplete;  /* the only fault is that it ends too early */
    const char *fault;   /* the word at fault, if it is not valid */
    const char *comment; /* at its end, or NULL */
    char messages[EDIT_MESSAGE_SIZE];

    bool has_key;              /* enough of it is there to fill in trace.key */
    char peer[HOST_NAME_SIZE]; /* that it names, or "" */
    bool opens_mode;
    struct edit_mode mode; /* that it opens */

    /* These are for a line that defines a list, or an entry or a clause of one. */
    bool has_list;
    enum list_kind list_kind;
    char list_name[NAME_SIZE];
    bool has_rule;
    bool permits;
    uint32_t step; /* between sequence numbers; known only if the line has none */
    char rule[RULE_TEXT_SIZE];
};

/* A line that is being put together. What does not fit leaves it longer than a line may be. */
struct spelling {
    char text[CONFIG_MAX_LINE + 2];
};

/* The rows of the mode's block, or NULL. */
const struct setting *rows_of_mode(const struct edit_mode *mode);

/* `line` is decoded, and has no prompt and no space at either end. `takes_back` after a `no`. */
void read_line(const struct edit_mode *mode, const char *line, bool indented, bool takes_back,
               struct reading *reading);

bool is_same_vrf(const struct reading *a, const struct reading *b);
/* Whether the line is just `ip msdp vrf NAME`, for another VRF than the default one. */
bool names_whole_vrf(const char *line);

/* What follows a leading `no`, or NULL if there is none. */
const char *after_no(const char *line);

/* Each of these adds to the line, after a space if it is not empty. */
void spell(struct spelling *spelling, const char *format, ...) PRINTF_LIKE(2, 3);
/* The arguments from `first` up to `end`, with keywords in full. */
void spell_words(struct spelling *spelling, const struct reading *reading, size_t first,
                 size_t end);
/* The row's keywords, and the arguments up to `end`. */
void spell_line(struct spelling *spelling, const struct reading *reading, size_t end);

#endif
