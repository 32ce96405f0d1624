/* Passes a command's output through IOS's `| include` and its kin, and pauses after each page. */
#ifndef AGENT_CLIENT_SHELL_FILTER_H
#define AGENT_CLIENT_SHELL_FILTER_H

#include "agent/client/child.h"

#include <regex.h>
#include <stdbool.h>

enum filter_kind {
    FILTER_BEGIN,
    FILTER_COUNT,
    FILTER_EXCLUDE,
    FILTER_INCLUDE,
    FILTER_SECTION,
    FILTER_NONE,
};

struct filter_name {
    const char *word;
    const char *purpose;
};

extern const struct filter_name filter_names[FILTER_NONE];

struct output_filter {
    enum filter_kind kind;
    regex_t pattern;
};

/* Reads what follows the '|'. Returns NULL, or an error and in *fault the word that it is about. */
const char *output_filter_parse(struct output_filter *filter, const char *text, const char **fault);
void output_filter_free(struct output_filter *filter);

/* Runs the function in a child, and returns its exit status. `page_rows` is 0 for no pauses. */
int output_filter_run(const struct output_filter *filter, unsigned page_rows,
                      child_function *function, void *argument);

#endif
