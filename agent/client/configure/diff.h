/*
 * Shows lines of a configuration file without their secrets. Lines are compared with their
 * secrets, so a changed password is a difference. A failure ends the process.
 */
#ifndef AGENT_CLIENT_CONFIGURE_DIFF_H
#define AGENT_CLIENT_CONFIGURE_DIFF_H

#include "agent/common/read_file.h"

struct text_lines {
    char *plain_text;
    char *shown_text;
    VEC(char *) plain; /* as many as `shown` */
    VEC(char *) shown;
};

struct text_lines text_lines_of(const file_contents *text);
void text_lines_free(struct text_lines *lines);

/* Prints removed lines after '-' and added ones after '+', under the line that opens their block.
 */
void diff_print(const file_contents *before, const file_contents *after);

#endif
