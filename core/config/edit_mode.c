#include "core/config/edit_mode.h"

#include "core/config/model.h"

#include <string.h>

static const struct {
    const char *prompt;
    const char *keywords;
} modes[] = {
    [EDIT_GLOBAL] = {"config", ""},
    [EDIT_STANDARD_LIST] = {"config-std-nacl", "ip access-list standard"},
    [EDIT_EXTENDED_LIST] = {"config-ext-nacl", "ip access-list extended"},
    [EDIT_MIXED_LIST] = {"config-nacl", "ip access-list"},
    [EDIT_ROUTE_MAP] = {"config-route-map", "route-map"},
    [EDIT_KEY_CHAIN] = {"config-keychain", "key chain"},
    [EDIT_KEY] = {"config-keychain-key", "key chain"},
    [EDIT_INTERFACE] = {"config-if", "interface"},
    [EDIT_VRF] = {"config-vrf", "vrf definition"},
};

const char *edit_mode_prompt(const struct edit_mode *mode)
{
    return modes[mode->kind].prompt;
}

const char *edit_mode_keywords(const struct edit_mode *mode)
{
    return modes[mode->kind].keywords;
}

bool edit_mode_equal(const struct edit_mode *a, const struct edit_mode *b)
{
    return a->kind == b->kind && a->number == b->number &&
           (a->kind == EDIT_INTERFACE ? config_same_interface(a->name, b->name)
                                      : strcmp(a->name, b->name) == 0);
}

bool edit_mode_is_within(const struct edit_mode *mode, const struct edit_mode *outer)
{
    if (outer->kind == EDIT_KEY_CHAIN && mode->kind == EDIT_KEY)
        return strcmp(mode->name, outer->name) == 0;
    return edit_mode_equal(mode, outer);
}

bool edit_mode_is_list(const struct edit_mode *mode)
{
    return mode->kind == EDIT_STANDARD_LIST || mode->kind == EDIT_EXTENDED_LIST ||
           mode->kind == EDIT_MIXED_LIST;
}
