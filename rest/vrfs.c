#include "rest/vrfs.h"

#include "core/report/alarms.h"
#include "core/report/peers.h"
#include "core/report/watches.h"
#include "rest/list_answer.h"
#include "rest/paging.h"

enum {
    WATCHES_PER_READ = 64
};

/* A peer that is shut down does not count. */
static json_t *to_json_peers_down(const struct view *view, const struct vrf_report *vrf)
{
    peer_reports peers = {0};
    bool complete = vrf->established == vrf->peers || report_peers(view, &peers);
    size_t count = 0;
    VEC_EACH (peer, &peers)
        count += peer->state != PEER_ESTABLISHED && peer->state != PEER_DISABLED;
    VEC_FREE(&peers);
    return complete ? to_json_count(count) : NULL;
}

static size_t count_unmet_watches(const struct view *view)
{
    struct watch_report rows[WATCHES_PER_READ];
    char after[NAME_SIZE] = "";
    size_t unmet = 0;
    for (size_t count = WATCHES_PER_READ; count == WATCHES_PER_READ;) {
        count = report_watches(view, after, rows, WATCHES_PER_READ);
        for (size_t i = 0; i < count; i++)
            unmet += rows[i].state != WATCH_PRESENT && rows[i].state != WATCH_OFF_HOURS;
        if (count > 0)
            TEXT_COPY(after, rows[count - 1].config.name);
    }
    return unmet;
}

static size_t count_critical_alarms(const struct view *view)
{
    struct alarm_totals totals;
    report_alarm_totals(view, &totals);
    size_t count = 0;
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        count += totals.active[type][SEVERITY_CRITICAL];
    return count;
}

static json_t *to_json_vrf(const struct view *view, const struct vrf_report *vrf)
{
    return JSON_OBJECT_OF(
        {"name", to_json_text(vrf->name)}, {"state", to_json_vrf_state(vrf)},
        {"problem", to_json_text(vrf->problem)}, {"peers", to_json_count(vrf->peers)},
        {"established", to_json_count(vrf->established)},
        {"sa_count", to_json_count(vrf->sa_count)}, {"alarms", to_json_count(vrf->alarms)},
        {"worst_severity", to_json_text(vrf->alarms ? severity_name(vrf->worst_severity) : "")},
        {"critical_alarms", to_json_count(count_critical_alarms(view))},
        {"peers_down", to_json_peers_down(view, vrf)},
        {"watches_unmet", to_json_count(count_unmet_watches(view))});
}

json_t *to_json_vrf_state(const struct vrf_report *vrf)
{
    return json_string(*vrf->problem ? "down" : "up");
}

static void get_vrfs(struct request *request)
{
    const char *text = query_text(request, "after");
    char after[NAME_SIZE] = DEFAULT_VRF_NAME;
    struct list_answer list;
    if ((text && !parse_name_cursor(text, after) && !refuse_cursor(request)) ||
        !list_begin(request, &list, "vrfs"))
        return;
    const struct vrf_views *vrfs = request->host->vrfs;
    const struct view *view = vrfs->hold(vrfs->host, vrf_from_text(after), text != NULL);
    for (; view && list_has_room(&list); view = vrf_hold_next(vrfs, view)) {
        struct vrf_report report;
        report_vrf(view, &report);
        if (!view->removed)
            list_add(&list, to_json_vrf(view, &report));
        TEXT_COPY(after, report.name);
    }
    vrf_release(vrfs, view);
    char cursor[NAME_CURSOR_SIZE];
    format_name_cursor(after, cursor);
    list_end(request, &list, cursor);
}

const struct rest_route vrf_routes[] = {
    {"GET", "/api/v1/vrfs", PROCESS_PARAMETERS("limit", "after"), ACCESS_TOKEN, LIMIT_PAGES,
     get_vrfs, "The VRFs and their states, by name after the default one"},
    {0},
};
