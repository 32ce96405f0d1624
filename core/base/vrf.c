#include "core/base/vrf.h"

#include "core/base/vec.h"

#include <stdio.h>

static const struct {
    const char *words;
    const char *keyword;
} places[] = {{"'msdpctl ", "--vrf"}, {"ip msdp ", "vrf"}, {"ip mroute ", "vrf"}};

void vrf_name_in_advice(char *out, size_t size, const char *advice, const char *vrf)
{
    size_t used = 0;
    while (*advice && used + 1 < size) {
        size_t i = *vrf ? 0 : COUNT_OF(places);
        while (i < COUNT_OF(places) &&
               strncmp(advice, places[i].words, strlen(places[i].words)) != 0)
            i++;
        if (i == COUNT_OF(places)) {
            out[used++] = *advice++;
            continue;
        }
        snprintf(out + used, size - used, "%s%s %s ", places[i].words, places[i].keyword, vrf);
        used += strlen(out + used);
        advice += strlen(places[i].words);
    }
    out[used] = '\0';
}
