#include "mib/registrations.h"

#define QUIET_TIME SECONDS(1)

static struct registration *find(const struct registrations *registrations, const char *context)
{
    VEC_EACH (item, &registrations->contexts)
        if (strcmp(item->context, context) == 0)
            return item;
    return NULL;
}

static void set_refused(struct registrations *registrations, struct registration *item,
                        bool refused)
{
    registrations->refused = registrations->refused - item->refused + refused;
    item->refused = refused;
}

static bool want(struct registrations *registrations, const char *context)
{
    struct registration wanted = {.wanted = mib_region_count(context)};
    TEXT_COPY(wanted.context, context);
    struct registration *item = find(registrations, context);
    if (item && item->removed) {
        wanted.count = item->count;
        *item = wanted;
    }
    return item || VEC_ADD(&registrations->contexts, wanted);
}

bool registrations_update(struct registrations *registrations, const struct contexts *contexts,
                          msdp_time now)
{
    registrations->due = TIME_UNSET;
    VEC_EACH (item, &registrations->contexts) {
        if (item->removed || contexts_find(contexts, item->context, strlen(item->context)))
            continue;
        set_refused(registrations, item, false);
        item->removed = true;
        item->wanted = 0;
        item->not_before = now + QUIET_TIME;
    }
    if (!want(registrations, ""))
        return false;
    VEC_EACH (view, &contexts->views)
        if (!(*view)->removed && !want(registrations, vrf_text((*view)->vrf)))
            return false;
    return true;
}

static void forget_removed(struct registrations *registrations)
{
    size_t kept = 0;
    VEC_EACH (item, &registrations->contexts)
        if (!item->removed || item->count > 0)
            registrations->contexts.items[kept++] = *item;
    registrations->contexts.count = kept;
}

void registrations_reset(struct registrations *registrations)
{
    VEC_EACH (item, &registrations->contexts) {
        set_refused(registrations, item, false);
        item->count = 0;
        item->wanted = mib_region_count(item->context);
        item->not_before = TIME_UNSET;
    }
    forget_removed(registrations);
    registrations->due = TIME_UNSET;
}

void registrations_free(struct registrations *registrations)
{
    VEC_FREE(&registrations->contexts);
}

void registrations_note_request(struct registrations *registrations, const char *context,
                                msdp_time now)
{
    struct registration *item = find(registrations, context);
    if (item && item->removed)
        item->not_before = now + QUIET_TIME;
}

/* When it next has a change to make. */
static msdp_time due_at(const struct registration *item)
{
    if (item->count > item->wanted)
        return item->removed ? item->not_before : TIME_UNSET;
    return item->count < item->wanted || item->refused ? item->not_before : TIME_NEVER;
}

bool registrations_begin(struct registrations *registrations, msdp_time now)
{
    if (now < registrations->due)
        return false;
    forget_removed(registrations);
    msdp_time due = TIME_NEVER;
    VEC_EACH (item, &registrations->contexts) {
        due = time_min(due, due_at(item));
        if (due > now)
            continue;
        if (item->refused && item->count == 0)
            item->wanted = mib_region_count(item->context);
        registrations->current = (size_t)(item - registrations->contexts.items);
        registrations->giving_back = item->count > item->wanted;
        return true;
    }
    registrations->due = due;
    return false;
}

const char *registrations_context(const struct registrations *registrations)
{
    return registrations->contexts.items[registrations->current].context;
}

struct mib_name registrations_region(const struct registrations *registrations)
{
    const struct registration *item = &registrations->contexts.items[registrations->current];
    return mib_region(item->context, item->count - registrations->giving_back);
}

/* A module is served whole or not at all, so what snmpd has taken of it is given back. */
static enum registration_news on_refused(struct registrations *registrations,
                                         struct registration *item, msdp_time now)
{
    if (item->count >= msdp_region_count(item->context)) {
        item->wanted = msdp_region_count(item->context);
        return REGISTRATION_ALARMS_REFUSED;
    }
    bool is_news = !item->refused;
    set_refused(registrations, item, true);
    item->wanted = 0;
    item->not_before = now + RETRY_INTERVAL_IF_REFUSED;
    return is_news ? REGISTRATION_MSDP_REFUSED : REGISTRATION_NO_NEWS;
}

enum registration_news registrations_finish(struct registrations *registrations, bool accepted,
                                            msdp_time now)
{
    struct registration *item = &registrations->contexts.items[registrations->current];
    if (registrations->giving_back) {
        item->count--;
        return REGISTRATION_NO_NEWS;
    }
    if (!accepted)
        return item->removed ? REGISTRATION_NO_NEWS : on_refused(registrations, item, now);
    if (++item->count < msdp_region_count(item->context) || !item->refused)
        return REGISTRATION_NO_NEWS;
    set_refused(registrations, item, false);
    return REGISTRATION_ACCEPTED;
}
