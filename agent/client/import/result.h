/*
 * The result of an import: lines of msdpd.conf, and remarks on the router's statements.
 *
 * The readers add to it, and msdpd's own parser then checks it, so the readers repeat none of the
 * parser's checks. The result loads exactly if no item is left to be filled in. In each function,
 * `from` is the router's statement that the user is pointed to, and may be NULL.
 */
#ifndef AGENT_CLIENT_IMPORT_RESULT_H
#define AGENT_CLIENT_IMPORT_RESULT_H

#include "agent/client/import/context.h"
#include "core/config/config.h"

#include <stdio.h>

enum item_status {
    ITEM_CONVERTED,
    ITEM_TO_CHECK, /* converted, but the user should check it */
    ITEM_DROPPED,
    ITEM_SUGGESTED,  /* the result is complete without it, so the totals do not count it */
    ITEM_TO_FILL_IN, /* the user must complete it before the result loads */
};

/* A line of the result, a remark, or both. */
struct item {
    enum item_status status;
    const struct statement *from; /* or NULL */
    const char *line;             /* of msdpd.conf, or NULL */
    const char *remark;
    bool is_loadable; /* The line is to be filled in, but it is valid and others may rely on it. */
};

/* Whether the text has what an archiver leaves of a secret, such as `<removed>`. */
bool has_removed_secret(const char *text);

/* Adds a line of our configuration. */
void emit(struct import *import, struct statement *from, const char *line);
/* The statement is carried over, but may not mean quite the same here. */
void flag_to_check(struct import *import, struct statement *from, const char *remark);
/* The statement is left out, and the result does no harm without it. */
void flag_dropped(struct import *import, struct statement *from, const char *remark);
/* The user may want to add something. */
void flag_suggestion(struct import *import, struct statement *from, const char *remark);
/* The result must not run until someone has dealt with this. `line` is a start, or NULL. */
void flag_to_fill_in(struct import *import, struct statement *from, const char *line,
                     const char *remark);
/* The same, with a line that is valid as it stands and that other lines rely on. */
void emit_placeholder(struct import *import, struct statement *from, const char *line,
                      const char *remark);

/* The statement was not read because of an abbreviation, and may be a filter or a secret. */
void report_ambiguous(struct import *import, struct statement *statement);
/* Drops an unknown MSDP statement. If it may be a filter, limit or secret, it must be filled in. */
void report_unknown(struct import *import, struct statement *statement, const char *words);
/* The same for each descendant that has not been handled. */
void report_rest(struct import *import, struct statement *block);

/* Remarks on each line of ours whose text rests on the guess that the file is in this encoding. */
void result_flag_encoding(struct import *import, const char *encoding);

/* Parses the lines. One with an error must be filled in, and one with a warning checked. */
void result_check(struct import *import);

/* What the lines mean, or NULL if they do not load. The caller frees it. */
struct config *result_load(struct import *import);

size_t result_count(const struct import *import, enum item_status status);

void result_print(const struct import *import, FILE *out);
/* The remarks alone. They quote no line, as one that is not understood may hold a secret. */
void result_report(const struct import *import, const char *file_name, FILE *messages);

#endif
