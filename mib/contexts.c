#include "mib/contexts.h"

#define NO_VRF_NAME "/" /* which no device can have */

/* The alarms that it still has leave the list now. */
static void count_removed(struct contexts *contexts, const struct view *view)
{
    struct alarm_totals totals;
    report_alarm_totals(view, &totals);
    memset(totals.active, 0, sizeof totals.active);
    if (report_alarms(view, 0, &(struct alarm_report){0}, 1) > 0)
        totals.last_cleared = totals.now;
    alarm_totals_add(&contexts->removed, &totals);
}

static const struct view *find(const view_list *views, const char *vrf)
{
    size_t low = 0;
    for (size_t high = views->count; low < high;) {
        size_t middle = (low + high) / 2;
        int order = strcmp(vrf, views->items[middle]->vrf);
        if (order == 0)
            return views->items[middle];
        if (order > 0)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

static void release_all(view_list *views, const struct vrf_views *vrfs)
{
    VEC_EACH (view, views)
        vrf_release(vrfs, *view);
    VEC_FREE(views);
}

bool contexts_update(struct contexts *contexts, const struct vrf_views *vrfs)
{
    view_list views = {0};
    for (const struct view *view = vrfs->hold(vrfs->host, "", false); view;
         view = vrfs->hold(vrfs->host, view->vrf, true)) {
        if (!VEC_ADD(&views, view)) {
            vrf_release(vrfs, view);
            release_all(&views, vrfs);
            return false;
        }
    }
    VEC_EACH (old, &contexts->views)
        if (find(&views, (*old)->vrf) != *old)
            count_removed(contexts, *old);
    release_all(&contexts->views, vrfs);
    contexts->views = views;
    return true;
}

void contexts_free(struct contexts *contexts, const struct vrf_views *vrfs)
{
    release_all(&contexts->views, vrfs);
}

static void copy_name(char text[VRF_NAME_SIZE], const void *name, size_t length)
{
    if (length >= VRF_NAME_SIZE || (length > 0 && memchr(name, '\0', length)))
        text_copy(text, VRF_NAME_SIZE, NO_VRF_NAME);
    else
        snprintf(text, VRF_NAME_SIZE, "%.*s", (int)length, length ? (const char *)name : "");
}

const struct view *contexts_find(const struct contexts *contexts, const void *name, size_t length)
{
    char text[VRF_NAME_SIZE];
    copy_name(text, name, length);
    const struct view *view = find(&contexts->views, vrf_from_text(text));
    return view && !view->removed ? view : NULL;
}

/* `enterprise` is copied and freed with every PDU, but only an SNMPv1 trap has a use for it. */
bool pdu_set_context_aside(netsnmp_pdu *pdu, const void *name, size_t length)
{
    _Static_assert(VRF_NAME_SIZE % sizeof(oid) == 0, "a name fills whole sub-identifiers");
    if (length == 0)
        return true;
    free(pdu->enterprise);
    pdu->enterprise = calloc(1, VRF_NAME_SIZE);
    if (!pdu->enterprise)
        return false;
    pdu->enterprise_length = VRF_NAME_SIZE / sizeof(oid);
    copy_name((char *)pdu->enterprise, name, length);
    return pdu_set_context(pdu, "");
}

const char *pdu_context(const netsnmp_pdu *pdu)
{
    return pdu->enterprise && pdu->enterprise_length ? (const char *)pdu->enterprise : "";
}

bool pdu_set_context(netsnmp_pdu *pdu, const char *name)
{
    free(pdu->contextName);
    pdu->contextName = strdup(name);
    pdu->contextNameLen = pdu->contextName ? strlen(name) : 0;
    return pdu->contextName != NULL;
}
