#include "rest/router.h"

#include "rest/access.h"
#include "rest/alarms.h"
#include "rest/commands.h"
#include "rest/compare.h"
#include "rest/debug.h"
#include "rest/events.h"
#include "rest/files.h"
#include "rest/history.h"
#include "rest/metrics.h"
#include "rest/peer_sas.h"
#include "rest/peers.h"
#include "rest/policy.h"
#include "rest/rpf.h"
#include "rest/sa_cache.h"
#include "rest/samples.h"
#include "rest/sources.h"
#include "rest/stats.h"
#include "rest/timeline.h"
#include "rest/vrfs.h"
#include "rest/why.h"

#include <string.h>

/* The tables of all subjects, up to a NULL. */
static const struct rest_route *const route_tables[] = {
    file_routes,     stats_routes,   metrics_routes, peer_routes,    sa_cache_routes,
    event_routes,    rpf_routes,     source_routes,  policy_routes,  alarm_routes,
    peer_sa_routes,  compare_routes, why_routes,     history_routes, sample_routes,
    timeline_routes, debug_routes,   command_routes, vrf_routes,     NULL,
};

/* Also sets the request's path parameter. */
static bool path_matches(const char *pattern, struct request *request)
{
    const char *path = request->path;
    *request->path_parameter = '\0';
    if (strcmp(pattern, "/") == 0)
        return is_dashboard_path(path);
    for (; *pattern; pattern++) {
        if (*pattern == '{') {
            size_t length = strcspn(path, "/");
            if (length == 0)
                return false;
            snprintf(request->path_parameter, sizeof request->path_parameter, "%.*s", (int)length,
                     path);
            path += length;
            pattern = strchr(pattern, '}');
        } else if (*pattern != *path++) {
            return false;
        }
    }
    return !*path;
}

static bool refuse_vrf(struct request *request, const char *name)
{
    return answer_problem(request, MHD_HTTP_NOT_FOUND, "there is no VRF %.64s", name);
}

static bool choose_vrf(struct request *request)
{
    const char *name = query_text(request, "vrf");
    if (!name)
        return true;
    /* No name has a space, but a '+' that was not escaped arrives as one. */
    char wanted[VRF_NAME_SIZE + 1];
    snprintf(wanted, sizeof wanted, "%.*s", VRF_NAME_SIZE, name);
    for (char *space = wanted; (space = strchr(space, ' '));)
        *space = '+';
    const struct view *view = vrf_hold(request->host->vrfs, vrf_from_text(wanted));
    if (!view)
        return refuse_vrf(request, name);
    request->view = request->exchange->held_view = view;
    request->names_vrf = true;
    return true;
}

static void run(const struct rest_route *route, struct request *request)
{
    if (route->access != ACCESS_PUBLIC && !access_check_token(request))
        return;
    if (route->parameters && !(query_check(request, route->parameters) && choose_vrf(request)))
        return;
    request->limit = route->limit;
    request_limit_acquire(request->limits, request->limit);
    if (!*request->stopping)
        route->handle(request);
    VEC_FREE(&request->named_groups);
    request_limit_release(request->limits, request->limit);
    /* What was read from a VRF during its removal would pass for its state. */
    if (request->view->removed && strcmp(route->method, "GET") == 0) {
        answer_discard(request);
        refuse_vrf(request, request->view->vrf);
    }
}

static void add_allowed(char *allowed, size_t size, const char *method)
{
    size_t used = strlen(allowed);
    snprintf(allowed + used, size - used, "%s%s", used ? ", " : "",
             strcmp(method, "GET") == 0 ? "GET, HEAD" : method);
}

static void refuse_method(struct request *request, const char *allowed, bool needs_control_socket)
{
    answer_problem(request, MHD_HTTP_METHOD_NOT_ALLOWED, "%s",
                   needs_control_socket ? "commands are taken only on the control socket"
                                        : "this route does not take that method");
    /* The library takes no empty value, but HTTP ignores the space around one. */
    answer_header(request, MHD_HTTP_HEADER_ALLOW, *allowed ? allowed : " ");
}

void router_dispatch(struct request *request)
{
    bool known = false;
    bool needs_control_socket = false;
    char allowed[64] = "";
    const char *method = strcmp(request->method, "HEAD") == 0 ? "GET" : request->method;
    for (const struct rest_route *const *table = route_tables; *table; table++) {
        for (const struct rest_route *route = *table; route->method; route++) {
            if (!path_matches(route->path, request))
                continue;
            known = true;
            bool same_method = strcmp(route->method, method) == 0;
            if (route->access == ACCESS_CONTROL && request->settings->access != REST_CONTROL) {
                needs_control_socket = needs_control_socket || same_method;
            } else if (same_method) {
                run(route, request);
                return;
            } else {
                add_allowed(allowed, sizeof allowed, route->method);
            }
        }
    }
    if (known)
        refuse_method(request, allowed, needs_control_socket);
    else
        answer_problem(request, MHD_HTTP_NOT_FOUND, "there is no route %.128s", request->path);
}
