#include "agent/client/shell/filter.h"

#include "agent/client/errors.h"
#include "agent/client/shell/input.h"
#include "agent/client/shell/pattern.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

const struct filter_name filter_names[FILTER_NONE] = {
    [FILTER_BEGIN] = {"begin", "start at the first line that matches"},
    [FILTER_COUNT] = {"count", "count the lines that match"},
    [FILTER_EXCLUDE] = {"exclude", "leave out the lines that match"},
    [FILTER_INCLUDE] = {"include", "print only the lines that match"},
    [FILTER_SECTION] = {"section", "print those with the lines indented under them"},
};

struct progress {
    size_t matches;
    bool in_section;
    size_t section_indent;
    unsigned rows_left; /* of the page */
};

const char *output_filter_parse(struct output_filter *filter, const char *text, const char **fault)
{
    filter->kind = FILTER_NONE;
    text += strspn(text, " \t");
    size_t length = strcspn(text, " \t");
    enum filter_kind kind = 0;
    while (kind < FILTER_NONE &&
           (!length || strncasecmp(filter_names[kind].word, text, length) != 0))
        kind++;
    *fault = text;
    if (kind == FILTER_NONE)
        return "'|' must be followed by begin, count, exclude, include or section";
    const char *pattern = text + length + strspn(text + length, " \t");
    *fault = pattern;
    if (!*pattern && kind != FILTER_COUNT)
        return "a regular expression must follow";
    if (!pattern_is_modest(pattern))
        return "this regular expression repeats or nests too much, or has a back-reference";
    if (regcomp(&filter->pattern, pattern, REG_EXTENDED | REG_NOSUB) != 0)
        return "this is not a valid regular expression";
    filter->kind = kind;
    return NULL;
}

void output_filter_free(struct output_filter *filter)
{
    if (filter->kind != FILTER_NONE)
        regfree(&filter->pattern);
}

static bool passes(const struct output_filter *filter, struct progress *progress, const char *line)
{
    if (filter->kind == FILTER_NONE)
        return true;
    bool matches = regexec(&filter->pattern, line, 0, NULL, 0) == 0;
    progress->matches += matches;
    size_t indent = strspn(line, " ");
    if (!progress->in_section || indent <= progress->section_indent) {
        progress->in_section = matches;
        progress->section_indent = indent;
    }
    switch (filter->kind) {
    case FILTER_BEGIN:
        return progress->matches > 0;
    case FILTER_EXCLUDE:
        return !matches;
    case FILTER_INCLUDE:
        return matches;
    case FILTER_SECTION:
        return progress->in_section;
    default:
        return false;
    }
}

/* As on IOS, Space shows a page, Enter shows a line, and any other key ends the output. */
static bool has_room(struct progress *progress, unsigned page_rows)
{
    if (page_rows == 0)
        return true;
    if (progress->rows_left == 0) {
        fputs(" --More-- ", stdout);
        int key = input_read_key();
        fputs("\r          \r", stdout);
        if (key != ' ' && key != '\n' && key != '\r')
            return false;
        progress->rows_left = key == ' ' ? page_rows : 1;
    }
    progress->rows_left--;
    return true;
}

/* False if the reader wants no more. */
static bool copy_lines(const struct output_filter *filter, unsigned page_rows, FILE *from,
                       struct progress *progress)
{
    char *line = NULL;
    size_t size = 0;
    bool goes_on = true;
    while (goes_on && getline(&line, &size, from) > 0) {
        line[strcspn(line, "\n")] = '\0';
        if (!passes(filter, progress, line))
            continue;
        goes_on = !input_was_interrupted() && has_room(progress, page_rows);
        if (goes_on)
            puts(line);
    }
    free(line);
    return goes_on;
}

struct piped_call {
    child_function *function;
    void *argument;
    int reading_end;
};

/* With the reading end open in the child, it would never learn that the reader has gone. */
static int call_piped(void *argument)
{
    const struct piped_call *call = argument;
    close(call->reading_end);
    return call->function(call->argument);
}

int output_filter_run(const struct output_filter *filter, unsigned page_rows,
                      child_function *function, void *argument)
{
    if (filter->kind == FILTER_NONE && page_rows == 0)
        return child_run(function, argument);
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        complain("cannot make a pipe: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    pid_t child =
        child_start(call_piped, &(struct piped_call){function, argument, ends[0]}, ends[1]);
    close(ends[1]);
    struct progress progress = {.rows_left = page_rows};
    FILE *from = fdopen(ends[0], "r");
    bool is_whole = from && copy_lines(filter, page_rows, from, &progress);
    if (from)
        fclose(from);
    else
        close(ends[0]);
    int status = child_wait(child);
    /* A count of what a failed command printed would pass for an answer. */
    if (filter->kind == FILTER_COUNT && is_whole && (status == EXIT_SUCCESS || progress.matches))
        printf("Number of lines which match regexp = %zu\n", progress.matches);
    return status;
}
