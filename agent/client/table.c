#include "agent/client/table.h"

enum {
    MOST_PEERS_NAMED = 20
};

/* printf() counts bytes, and a name may have letters that take several. */
static int width_in_bytes(int width, const char *text)
{
    int more = 0;
    for (; *text; text++)
        more += ((unsigned char)*text & 0xc0) == 0x80;
    return width < 0 ? width - more : width + more;
}

/* A group's name is free text, so it comes after all other columns. It may be NULL. */
static void print_cell(const struct column *column, const char *text, const char *group_name)
{
    int width = width_in_bytes(column->width, text);
    if (column[1].title)
        printf("%*s  ", width, text);
    else if (group_name)
        printf("%*s  %s\n", width, text, group_name);
    else
        printf("%*s\n", width < 0 ? 0 : width, text);
}

void table_print_titles(const struct column *columns, const json_t *rows)
{
    const char *last_title = NULL;
    for (size_t i = 0; i < json_array_size(rows) && !last_title; i++)
        if (has_value(json_array_get(rows, i), "group_name"))
            last_title = "Group name";
    for (; columns->title; columns++)
        print_cell(columns, columns->title, last_title);
}

void table_print_row(const struct column *columns, const json_t *row)
{
    struct cell name = cell_of(row, "group_name");
    const char *group_name = has_value(row, "group_name") ? name.s : NULL;
    for (; columns->title; columns++)
        print_cell(columns, (columns->format ? columns->format : cell_of)(row, columns->path).s,
                   group_name);
}

void table_print(const struct column *columns, const json_t *rows)
{
    table_print_titles(columns, rows);
    for (size_t i = 0; i < json_array_size(rows); i++)
        table_print_row(columns, json_array_get(rows, i));
}

struct cell peer_or_local(const json_t *row, const char *path)
{
    return json_is_string(at_path(row, path)) ? cell_of(row, path) : (struct cell){"local"};
}

struct cell decision_of(const json_t *row, const char *path)
{
    struct cell cell = cell_of(row, path);
    if (has_value(row, "list") && has_value(row, "sequence"))
        cell_add(&cell, " (list %s, sequence %s)", TEXT(row, "list"), TEXT(row, "sequence"));
    else if (has_value(row, "list"))
        cell_add(&cell, " (list %s, no line matched)", TEXT(row, "list"));
    if (has_value(row, "guide_rule"))
        cell_add(&cell, " (%s)", TEXT(row, "guide_rule"));
    return cell;
}

struct cell sending_of(const json_t *row, const char *path)
{
    if (has_value(row, path) || !has_value(row, "sequence"))
        return decision_of(row, path);
    struct cell cell = {""};
    cell_add(&cell, "permitted (list %s, sequence %s)", TEXT(row, "list"), TEXT(row, "sequence"));
    return cell;
}

struct cell some_peers(const json_t *row, const char *path)
{
    const json_t *peers = at_path(row, path);
    size_t count = json_array_size(peers);
    if (count <= MOST_PEERS_NAMED)
        return cell_of(row, path);
    struct cell cell = {""};
    for (size_t i = 0; i < MOST_PEERS_NAMED; i++)
        cell_add(&cell, "%s%s", i ? ", " : "", cell_of_value(json_array_get(peers, i)).s);
    cell_add(&cell, " and %zu more", count - MOST_PEERS_NAMED);
    return cell;
}
