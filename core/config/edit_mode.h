/* IOS's configuration modes. In a file, a line's mode is the block that it is in. */
#ifndef CORE_CONFIG_EDIT_MODE_H
#define CORE_CONFIG_EDIT_MODE_H

#include "core/base/text.h"

enum {
    EDIT_MESSAGE_SIZE = 1024
};

enum edit_mode_kind {
    EDIT_GLOBAL,
    EDIT_STANDARD_LIST,
    EDIT_EXTENDED_LIST,
    EDIT_MIXED_LIST, /* `ip access-list NAME`, without a type */
    EDIT_ROUTE_MAP,
    EDIT_KEY_CHAIN,
    EDIT_KEY,
    EDIT_INTERFACE,
    EDIT_VRF, /* a router's definition of one, whose lines have no effect */
};

/* The zero value is global configuration mode. */
struct edit_mode {
    enum edit_mode_kind kind;
    char name[NAME_SIZE];
    uint32_t number; /* of the route map's clause, or of the key */
};

/* What IOS's prompt has in parentheses, such as "config" or "config-ext-nacl". */
const char *edit_mode_prompt(const struct edit_mode *mode);
/* The keywords of the line that opens the mode. A key's are those of its chain. */
const char *edit_mode_keywords(const struct edit_mode *mode);

bool edit_mode_equal(const struct edit_mode *a, const struct edit_mode *b);
/* Whether it is the outer mode, or a key of that key chain. */
bool edit_mode_is_within(const struct edit_mode *mode, const struct edit_mode *outer);
bool edit_mode_is_list(const struct edit_mode *mode);

#endif
