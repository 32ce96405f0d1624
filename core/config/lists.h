/*
 * The names and entries of all kinds of list. Private to core/config.
 *
 * A list exists from the first line that names it, and the lists are always sorted by kind and
 * name.
 */
#ifndef CORE_CONFIG_LISTS_H
#define CORE_CONFIG_LISTS_H

#include "core/config/setting.h"

/* A list's name where another line uses it. It may be defined later in the file. */
bool take_list_use(struct parser *parser, enum list_kind kind, const struct list **list);
/* A list's name on one of its own lines. */
bool take_list_definition(struct parser *parser, enum list_kind kind, struct list **list);

/* Whether the file has so far defined a list with the name that comes next. */
bool next_word_is_list(const struct parser *parser, enum list_kind kind);

bool take_sequence(struct parser *parser, struct rule *rule);
/* `permit` or `deny` */
bool take_action(struct parser *parser, struct rule *rule);

/* A rule without a sequence number goes `step` after the highest so far. */
bool add_rule(struct parser *parser, struct list *list, struct rule rule, uint32_t step);

/* Reports lists that are used but not defined, and sorts the entries by sequence number. */
void finish_lists(struct parser *parser);

/* Ends the line with the rule. */
void print_rule(const struct list *list, const struct rule *rule, struct printer *printer);
void print_lists(struct printer *printer, enum list_kind kind,
                 void (*print_list)(const struct list *list, struct printer *printer));

#endif
