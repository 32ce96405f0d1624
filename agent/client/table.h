/* Prints rows of the API's answers as tables with fixed columns. */
#ifndef AGENT_CLIENT_TABLE_H
#define AGENT_CLIENT_TABLE_H

#include "agent/client/values.h"

struct column {
    const char *title; /* NULL ends a list of columns */
    int width;         /* negative for left-aligned */
    const char *path;
    struct cell (*format)(const json_t *row, const char *path); /* cell_of() if NULL */
};

/* A last column for groups' names is added if one of these rows has a name. */
void table_print_titles(const struct column *columns, const json_t *rows);
void table_print_row(const struct column *columns, const json_t *row);
void table_print(const struct column *columns, const json_t *rows);

/* These are formats for columns. */
struct cell peer_or_local(const json_t *row, const char *path);
/* The reason, with the list and the line or the guide's rule that decided. */
struct cell decision_of(const json_t *row, const char *path);
/* The same for an entry that a peer may be sent, which has no reason if it is. */
struct cell sending_of(const json_t *row, const char *path);
/* The first few of a list of peers, and how many more there are. */
struct cell some_peers(const json_t *row, const char *path);

#endif
