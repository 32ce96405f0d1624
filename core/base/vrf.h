/*
 * The name of a VRF, which is that of its Linux device. Inside msdpd the default VRF has the empty
 * name, and users know it as "default".
 */
#ifndef CORE_BASE_VRF_H
#define CORE_BASE_VRF_H

#include <string.h>

enum {
    VRF_NAME_SIZE = 16,
    MAX_VRFS = 1024, /* besides the default one */
};

#define DEFAULT_VRF_NAME "default"

/* The name as users see it. */
static inline const char *vrf_text(const char *name)
{
    return *name ? name : DEFAULT_VRF_NAME;
}

/* The reverse of that. */
static inline const char *vrf_from_text(const char *text)
{
    return strcmp(text, DEFAULT_VRF_NAME) == 0 ? "" : text;
}

/* Copies advice, and puts the VRF into each quoted msdpctl command and each configuration line. */
void vrf_name_in_advice(char *out, size_t size, const char *advice, const char *vrf);

#endif
