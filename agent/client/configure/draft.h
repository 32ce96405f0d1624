/*
 * The lines that have been typed and not yet applied, and the text that they would give.
 *
 * The lines are what counts. The file may change while someone types, so they are applied again to
 * its present text, and last of all under the lock.
 */
#ifndef AGENT_CLIENT_CONFIGURE_DRAFT_H
#define AGENT_CLIENT_CONFIGURE_DRAFT_H

#include "agent/common/read_file.h"
#include "core/config/edit.h"

enum {
    DRAFT_MAX_LINES = 100000
};

struct typed_line {
    struct edit_mode mode;
    char *text;
};

/* The zero value has no lines and an empty text. */
struct draft {
    VEC(struct typed_line) lines;
    struct edit_mode mode; /* of the next line */
    file_contents base;    /* the file's text */
    file_contents text;    /* the same with the lines applied */
};

enum draft_result {
    DRAFT_REFUSED,
    DRAFT_TAKEN,
    DRAFT_LEFT, /* the line leaves configuration mode */
};

/* Prints the error or the warnings. */
enum draft_result draft_add(struct draft *draft, const char *line);

/* Applies the lines to another text. If one is refused there, the draft stays as it was. */
bool draft_rebase(struct draft *draft, const file_contents *base, bool print_errors);

bool draft_changes_text(const struct draft *draft);

/* Leaves the zero value. */
void draft_free(struct draft *draft);

#endif
