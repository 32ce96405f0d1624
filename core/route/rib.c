/* A record's owner is its neighbour's number, and its tag is the path id. */
#include "core/route/rib.h"

#include <string.h>

static uint8_t kind_of(enum bgp_family family, enum rib_view view)
{
    return (uint8_t)(view * BGP_FAMILIES + family);
}

void rib_free(struct rib *rib)
{
    route_table_clear(&rib->table);
    VEC_FREE(&rib->neighbours);
}

struct neighbour *rib_find_neighbour(struct rib *rib, uint8_t feed,
                                     const uint8_t key[NEIGHBOUR_KEY_SIZE])
{
    /* Messages come in long runs from one neighbour, so the search starts at the last. */
    for (size_t i = 0; i < rib->neighbours.count; i++) {
        size_t index = (rib->last_found + i) % rib->neighbours.count;
        struct neighbour *neighbour = &rib->neighbours.items[index];
        if (neighbour_is_of(neighbour, feed) &&
            memcmp(neighbour->key, key, NEIGHBOUR_KEY_SIZE) == 0) {
            rib->last_found = index;
            return neighbour;
        }
    }
    return NULL;
}

struct neighbour *rib_add_neighbour(struct rib *rib, const struct neighbour *neighbour)
{
    size_t index = 0;
    while (index < rib->neighbours.count && rib->neighbours.items[index].state != NEIGHBOUR_FREE)
        index++;
    if (index == RIB_MAX_NEIGHBOURS ||
        (index == rib->neighbours.count && !VEC_ADD(&rib->neighbours, *neighbour)))
        return NULL;
    rib->neighbours.items[index] = *neighbour;
    rib->neighbours.items[index].state = NEIGHBOUR_LIVE;
    return &rib->neighbours.items[index];
}

void rib_drop_neighbour(struct rib *rib, struct neighbour *neighbour)
{
    neighbour->state = neighbour->path_count ? NEIGHBOUR_GONE : NEIGHBOUR_FREE;
    rib->sweeping = rib->sweeping || neighbour->path_count;
}

static bool is_live(const struct route_record *record, void *rib)
{
    return ((const struct rib *)rib)->neighbours.items[record->owner].state == NEIGHBOUR_LIVE;
}

void rib_sweep(struct rib *rib)
{
    if (!rib->sweeping)
        return;
    VEC_EACH (neighbour, &rib->neighbours)
        if (rib->next_hash == 0 && neighbour->state == NEIGHBOUR_GONE)
            neighbour->state = NEIGHBOUR_SWEPT;
    if (!route_table_sweep(&rib->table, &rib->next_hash, is_live, rib))
        return;
    rib->next_hash = 0;
    rib->sweeping = false;
    VEC_EACH (neighbour, &rib->neighbours) {
        if (neighbour->state == NEIGHBOUR_SWEPT)
            neighbour->state = NEIGHBOUR_FREE;
        rib->sweeping = rib->sweeping || neighbour->state == NEIGHBOUR_GONE;
    }
}

bool rib_set(struct rib *rib, const struct rib_path *path, const struct bgp_attributes *attributes)
{
    struct route_record key = {
        .address = path->prefix.address,
        .length = path->prefix.length,
        .kind = kind_of(path->family, path->view),
        .owner = (uint16_t)(path->neighbour - rib->neighbours.items),
        .tag = path->id,
        .value = attributes,
    };
    struct route_record *record = NULL;
    while ((record = route_table_next(&rib->table, path->prefix, record)))
        if (record->kind == key.kind && record->owner == key.owner && record->tag == key.tag)
            break;

    if (record && attributes) {
        route_table_set_value(&rib->table, record, attributes);
    } else if (record) {
        route_table_remove(&rib->table, record);
        path->neighbour->path_count--;
    } else if (attributes) {
        if (rib->table.count == RIB_MAX_PATHS || !route_table_add(&rib->table, &key))
            return false;
        path->neighbour->path_count++;
    }
    return true;
}

/* Which of a feed's views take part in a contest. */
enum scope {
    BEST_VIEWS,      /* the Loc-RIB, or without it the best view of each neighbour */
    NEIGHBOUR_VIEWS, /* the best view of each neighbour */
    PRE_POLICY_VIEWS,
};

/* The paths of one prefix that compete with each other. */
struct selection {
    const struct rib *rib;
    uint8_t feed;
    const struct rib_export *export;
    bool multicast;
    enum scope scope;
    struct prefix prefix;
    const struct bgp_attributes *like; /* if set, only paths with this next hop and next AS */
};

static enum rib_view view_of(const struct route_record *path)
{
    return path->kind / BGP_FAMILIES;
}

static const struct neighbour *sender(const struct selection *selection,
                                      const struct route_record *path)
{
    return &selection->rib->neighbours.items[path->owner];
}

/*
 * An empty post-policy view may mean that policy denies everything, or that the view is not
 * exported: FRR ends every view with an End-of-RIB. It is believed only from a router that has
 * shown post-policy routes of some other neighbour. The router's own routes are filed as
 * pre-policy.
 */
static enum rib_view best_view(const struct rib_export *export, const struct neighbour *neighbour,
                               enum bgp_family family)
{
    uint8_t offered = neighbour->ended_views[family] | neighbour->peer_up_views;
    uint8_t views = neighbour->views[family] | (offered & export->views[family]);
    return !neighbour->is_router && views & view_bit(VIEW_POST_POLICY) ? VIEW_POST_POLICY
                                                                       : VIEW_PRE_POLICY;
}

static bool is_in_scope(const struct selection *selection, const struct route_record *path)
{
    const struct rib_export *export = selection->export;
    enum bgp_family family = path->kind % BGP_FAMILIES;
    if ((family == FAMILY_MULTICAST) != selection->multicast)
        return false;
    if (selection->scope == PRE_POLICY_VIEWS)
        return view_of(path) == VIEW_PRE_POLICY;
    if (view_of(path) == VIEW_LOC_RIB)
        return selection->scope == BEST_VIEWS;
    if (selection->scope == BEST_VIEWS && export->views[family] & view_bit(VIEW_LOC_RIB) &&
        !export->filtered)
        return false;
    return view_of(path) == best_view(export, sender(selection, path), family);
}

static bool is_candidate(const struct selection *selection, const struct route_record *path)
{
    const struct neighbour *neighbour = sender(selection, path);
    const struct bgp_attributes *attributes = path->value;
    if (!neighbour_is_of(neighbour, selection->feed) || !is_in_scope(selection, path))
        return false;
    if (selection->like)
        return attributes->next_hop == selection->like->next_hop &&
               as_path_neighbour(&attributes->as_path) ==
                   as_path_neighbour(&selection->like->as_path);
    if (view_of(path) != VIEW_PRE_POLICY || neighbour->is_router)
        return true;
    /* Before policy, paths that have looped are still there: RFC 4271 §9.1.2 and RFC 4456 §8. */
    return !as_path_contains(&attributes->as_path, neighbour->local_as) &&
           (!attributes->originator || attributes->originator != selection->export->identifier);
}

static const struct route_record *next_path(const struct selection *selection,
                                            const struct route_record *path)
{
    do
        path = route_table_next(&selection->rib->table, selection->prefix, path);
    while (path && !is_candidate(selection, path));
    return path;
}

static int first_difference(const int *orders, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (orders[i])
            return orders[i];
    return 0;
}

/* RFC 4271 §9.1.2.2 up to the MED. Negative if `a` is better. */
static int compare_before_med(const struct selection *selection, const struct route_record *a,
                              const struct route_record *b)
{
    const struct bgp_attributes *x = a->value;
    const struct bgp_attributes *y = b->value;
    int orders[] = {
        COMPARE(view_of(b) == VIEW_LOC_RIB, view_of(a) == VIEW_LOC_RIB),
        COMPARE(sender(selection, b)->is_router, sender(selection, a)->is_router),
        COMPARE(y->local_preference, x->local_preference),
        COMPARE(as_path_length(&x->as_path) + x->prepends,
                as_path_length(&y->as_path) + y->prepends),
        COMPARE(x->origin, y->origin),
    };
    return first_difference(orders, COUNT_OF(orders));
}

/* MEDs compare only within one neighbouring AS, so they are no part of a total order. */
static bool loses_on_med(const struct selection *selection, const struct route_record *path)
{
    const struct bgp_attributes *own = path->value;
    for (const struct route_record *competitor = NULL;
         (competitor = next_path(selection, competitor));) {
        const struct bgp_attributes *other = competitor->value;
        if (other->med < own->med && compare_before_med(selection, competitor, path) == 0 &&
            as_path_neighbour(&other->as_path) == as_path_neighbour(&own->as_path))
            return true;
    }
    return false;
}

/* The steps after the MED, with RFC 4456 §9. BMP does not carry the IGP's cost. */
static int compare_after_med(const struct selection *selection, const struct route_record *a,
                             const struct route_record *b)
{
    const struct bgp_attributes *x = a->value;
    const struct bgp_attributes *y = b->value;
    const struct neighbour *from_a = sender(selection, a);
    const struct neighbour *from_b = sender(selection, b);
    ipv4 id_a = x->originator ? x->originator : from_a->identifier;
    ipv4 id_b = y->originator ? y->originator : from_b->identifier;
    int orders[] = {
        COMPARE(neighbour_is_internal(from_a), neighbour_is_internal(from_b)),
        COMPARE(id_a, id_b),
        COMPARE(x->cluster_list_length, y->cluster_list_length),
        memcmp(from_a->key, from_b->key, NEIGHBOUR_KEY_SIZE),
        COMPARE(a->kind % BGP_FAMILIES, b->kind % BGP_FAMILIES),
        COMPARE(a->tag, b->tag),
    };
    return first_difference(orders, COUNT_OF(orders));
}

static const struct route_record *best_path(const struct selection *selection)
{
    const struct route_record *best = NULL;
    for (const struct route_record *path = NULL; (path = next_path(selection, path));) {
        int order = best ? compare_before_med(selection, path, best) : -1;
        if ((order < 0 || (order == 0 && compare_after_med(selection, path, best) < 0)) &&
            !loses_on_med(selection, path))
            best = path;
    }
    return best;
}

/* A Loc-RIB does not say who sent a path. The neighbours' own tables do, if we have them. */
static const struct neighbour *advertiser_of(struct selection selection,
                                             const struct route_record *path)
{
    if (view_of(path) == VIEW_LOC_RIB) {
        selection.like = path->value;
        for (path = NULL; !path && selection.scope < PRE_POLICY_VIEWS;) {
            selection.scope++;
            path = best_path(&selection);
        }
    }
    return path ? sender(&selection, path) : NULL;
}

bool rib_lookup(const struct rib *rib, uint8_t feed, const struct rib_export *export,
                bool multicast, ipv4 address, struct route *route)
{
    struct selection selection = {rib, feed, export, multicast, .scope = BEST_VIEWS};
    for (int length = 32; length >= 0; length--) {
        selection.prefix = prefix_around(address, (uint8_t)length);
        const struct route_record *best = best_path(&selection);
        if (!best)
            continue;
        const struct bgp_attributes *attributes = best->value;
        route_start(route, multicast ? ROUTE_MULTICAST_BGP : ROUTE_BGP, selection.prefix);
        route_add_next_hop(route, attributes->next_hop);
        const struct neighbour *advertiser = advertiser_of(selection, best);
        route->advertiser = advertiser ? advertiser->address : 0;
        route->is_internal = advertiser && neighbour_is_internal(advertiser);
        route->as_path = &attributes->as_path;
        return true;
    }
    return false;
}
