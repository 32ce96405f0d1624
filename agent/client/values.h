/*
 * Reads values from the API's answers, and turns them into text.
 *
 * A key that is missing counts as null, because the daemon may be older than msdpctl.
 */
#ifndef AGENT_CLIENT_VALUES_H
#define AGENT_CLIENT_VALUES_H

#include "core/base/text.h"

#include <jansson.h>
#include <stdbool.h>

struct cell {
    char s[512];
};

/* A path is keys with dots between them. Each text lives until the end of its statement. */
#define TEXT(object, path) (cell_of(object, path).s)
#define SPAN(object, path) (span_of(object, path).s)

const json_t *at_path(const json_t *object, const char *path);
bool has_value(const json_t *object, const char *path);
/* Appends to the cell, and cuts what does not fit. */
void cell_add(struct cell *cell, const char *format, ...) PRINTF_LIKE(2, 3);
/*
 * Null is "-", a boolean "yes" or "no", and an array its items with commas. A character that could
 * steer a terminal becomes a space.
 */
struct cell cell_of(const json_t *object, const char *path);
struct cell cell_of_value(const json_t *value);
/* Seconds as 01:02:03, or as 4d05h from a day on. */
struct cell span_of(const json_t *object, const char *path);

/* Makes a text safe as a cell is, but keeps its newlines and tabs. */
void make_printable(char *text);
/* Prints a text of any length, made safe as a cell is, and a newline. NULL is an empty text. */
void print_line(const char *text);
/* The same, but the text's own newlines and tabs stay. */
void print_lines(const char *text);

/* Such a peer has its host name in place of an address. */
bool lacks_address(const json_t *peer);

#endif
