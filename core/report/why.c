#include "core/report/why.h"

#include "core/report/explanations.h"
#include "core/report/group_names.h"
#include "core/report/summary.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_NAMED = 3
};

static const struct {
    const char *name;
    enum why_tone tone;
    const char *title;
    const char *after_count; /* in the title, for those that have entries */
} verdicts[WHY_VERDICTS] = {
    [WHY_PARTLY_KNOWN] = {"partly-known", TONE_WARN, "Partly known", ""},
    [WHY_SILENT] = {"silent", TONE_WARN, "Known", ", but an announcement has stopped"},
    [WHY_PEERS_DISAGREE] = {"peers-disagree", TONE_WARN, "Known", ", but the RPs disagree"},
    [WHY_NOT_SENT] = {"not-sent", TONE_WARN, "Known", ", but not sent to every peer"},
    [WHY_MONITOR_ONLY] = {"monitor-only", TONE_WARN, "Known", ", but only from a monitor group"},
    [WHY_KNOWN_WITH_ALARM] = {"known-with-alarm", TONE_WARN, "Known", ", but with an alarm"},
    [WHY_KNOWN] = {"known", TONE_GOOD, "Known", ""},
    [WHY_NOT_ANNOUNCED] = {"not-announced", TONE_BAD, "Not announced", NULL},
    [WHY_REFUSED] = {"refused", TONE_BAD, "Refused", NULL},
    [WHY_NO_LONGER_KNOWN] = {"no-longer-known", TONE_WARN, "No longer known", NULL},
    [WHY_NOT_KNOWN] = {"not-known", TONE_IDLE, "Not known", NULL},
};

const char *why_verdict_name(enum why_verdict verdict)
{
    return verdicts[verdict].name;
}

const char *why_tone_name(enum why_tone tone)
{
    static const char *const names[] = {
        [TONE_GOOD] = "good", [TONE_IDLE] = "idle", [TONE_WARN] = "warn", [TONE_BAD] = "bad"};
    return names[tone];
}

/* A report whose sentences are being written. */
struct writer {
    const struct view *view;
    struct why_report *report;
    const struct why_evidence *evidence;
};

/* Part of a sentence. As with IPV4_TEXT(), it is valid until the end of its statement. */
struct phrase {
    char s[WHY_SENTENCE_SIZE];
};

PRINTF_LIKE(2, 3) static void append(struct phrase *phrase, const char *format, ...)
{
    size_t used = strlen(phrase->s);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase->s + used, sizeof phrase->s - used, format, arguments);
    va_end(arguments);
}

PRINTF_LIKE(2, 3) static void say(const struct writer *writer, const char *format, ...)
{
    struct why_report *report = writer->report;
    if (report->sentence_count == WHY_SENTENCES)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(report->sentences[report->sentence_count++], WHY_SENTENCE_SIZE, format, arguments);
    va_end(arguments);
}

/* Gives this verdict, unless one that comes before it has been given. */
static void conclude(const struct writer *writer, enum why_verdict verdict, msdp_time since)
{
    if (verdict < writer->report->verdict) {
        writer->report->verdict = verdict;
        writer->report->since = since;
    }
}

static struct phrase duration(msdp_time time)
{
    static const struct {
        const char *name;
        int64_t seconds;
    } units[] = {{"second", 1}, {"minute", 60}, {"hour", 3600}, {"day", 86400}};
    int64_t seconds = time_max(time, 0) / SECONDS(1);
    size_t unit = COUNT_OF(units) - 1;
    while (unit > 0 && seconds < 2 * units[unit].seconds)
        unit--;
    struct phrase text = {""};
    append(&text, "%" PRId64 " %s%s", seconds / units[unit].seconds, units[unit].name,
           seconds == 1 ? "" : "s");
    return text;
}

static struct phrase age(const struct writer *writer, msdp_time time)
{
    return duration(writer->evidence->now - time);
}

/* It follows the word "source". */
static struct phrase pair(const struct writer *writer, ipv4 source, ipv4 group)
{
    struct group_namer namer;
    group_namer_init(&namer, writer->view, &group, sizeof group, 1);
    const char *name = group_namer_name(&namer, 0);
    struct phrase text = {""};
    append(&text, "%s of group %s", IPV4_TEXT(source), IPV4_TEXT(group));
    if (*name)
        append(&text, " (%s)", name);
    return text;
}

static struct phrase described(const struct peer_report *peer)
{
    struct phrase text = {""};
    append(&text, "%s", PEER_LABEL(peer));
    if (*peer->description)
        append(&text, " (%s)", peer->description);
    return text;
}

static struct phrase peer_at(const struct writer *writer, ipv4 address)
{
    const struct peer_report *peer = why_evidence_peer(writer->evidence, address);
    return described(peer ? peer : &(struct peer_report){.address = address});
}

/* The first few of any number of peers. */
struct peer_list {
    struct phrase text;
    size_t count;
};

static void list_add(struct peer_list *list, const char *peer)
{
    if (++list->count <= MOST_NAMED)
        append(&list->text, "%s%s", list->count > 1 ? ", " : "", peer);
}

static struct phrase listed(const struct peer_list *list)
{
    struct phrase text = list->text;
    if (list->count > MOST_NAMED)
        append(&text, " and %zu more", list->count - MOST_NAMED);
    return text;
}

static void say_decision(const struct writer *writer, const struct decision_report *decision)
{
    if (*decision->list && decision->has_sequence)
        say(writer, "The line that decides is sequence %" PRIu32 " of list %s.", decision->sequence,
            decision->list);
    else if (*decision->list)
        say(writer, "No line of list %s matches it, so it is denied.", decision->list);
}

static void say_refusal(const struct writer *writer)
{
    const struct received_report *copy = &writer->evidence->refusal;
    say(writer, "Source %s with RP %s came from peer %s and was refused, last %s ago.",
        pair(writer, copy->key.source, copy->key.group).s, IPV4_TEXT(copy->key.rp),
        peer_at(writer, copy->peer).s, age(writer, copy->last_seen).s);
    if (why_is_overdue(writer->evidence, copy->last_seen))
        say(writer, "The peer has not sent it since.");
    say(writer, "%s", explain_verdict(copy->reason));
    if (writer->evidence->refusal_guide_rule)
        say(writer, "It fails %s.", writer->evidence->refusal_guide_rule);
    say_decision(writer, &copy->decision);
    struct phrase advice;
    vrf_name_in_advice(advice.s, sizeof advice.s, advise_on_verdict(copy->reason),
                       writer->view->vrf);
    say(writer, "%s", advice.s);
}

static void say_unannounced(const struct writer *writer, enum why_verdict verdict)
{
    const struct source_report *source = writer->evidence->unannounced.items;
    struct summary_report summary;
    report_summary(writer->view, &summary);
    say(writer, "Source %s is a local source, but %s keeps it from being announced.",
        pair(writer, source->local.source, source->local.group).s,
        summary.originator ? "the redistribute filter or a limit"
                           : "the lack of an originator address");
    conclude(writer, verdict, source->created);
}

static void say_entries(const struct writer *writer)
{
    const struct why_evidence *evidence = writer->evidence;
    msdp_time since = TIME_NEVER;
    VEC_EACH (entry, &evidence->entries) {
        const struct sa_report *sa = &entry->sa;
        since = time_min(since, entry->sa.created);
        if (entry - evidence->entries.items >= MOST_NAMED)
            continue;
        struct phrase origin = {""};
        if (sa->peer)
            append(&origin, "from RP %s by way of peer %s", IPV4_TEXT(sa->key.rp),
                   peer_at(writer, sa->peer).s);
        else
            append(&origin, "as a local source with RP %s", IPV4_TEXT(sa->key.rp));
        if (entry->guide_rule)
            append(&origin, ", under %s", entry->guide_rule);
        say(writer, "Source %s has been known for %s, %s.",
            pair(writer, sa->key.source, sa->key.group).s, age(writer, entry->sa.created).s,
            origin.s);
    }
    conclude(writer, WHY_KNOWN, since);
}

static void say_silent(const struct writer *writer)
{
    VEC_EACH (entry, &writer->evidence->entries) {
        const struct sa_report *sa = &entry->sa;
        if (!entry->silent)
            continue;
        struct phrase cause = {"has no session"};
        if (entry->has_session)
            snprintf(cause.s, sizeof cause.s, "has been silent about it for %.64s",
                     age(writer, sa->refreshed).s);
        say(writer, "Source %s expires in %s unless it is refreshed, as peer %s %s.",
            pair(writer, sa->key.source, sa->key.group).s, duration(sa->expires - sa->now).s,
            peer_at(writer, sa->peer).s, cause.s);
        conclude(writer, WHY_SILENT, sa->refreshed);
        return;
    }
}

/* Of the difference that has lasted longest. */
static void say_difference(const struct writer *writer)
{
    const struct why_difference *oldest = NULL;
    VEC_EACH (difference, &writer->evidence->differences)
        if (!oldest || difference->row.since < oldest->row.since)
            oldest = difference;
    if (!oldest)
        return;
    struct peer_list lacking = {0};
    struct peer_list down = {0};
    for (size_t i = 0; i < oldest->members.count; i++) {
        ipv4 address = oldest->members.addresses[i];
        const struct peer_report *peer = why_evidence_peer(writer->evidence, address);
        if (difference_is_announced_by(&oldest->row, i))
            continue;
        list_add(&lacking, peer_at(writer, address).s);
        if (peer && peer->state != PEER_ESTABLISHED)
            list_add(&down, described(peer).s);
    }
    say(writer, "In monitor group %s, source %s has been missing for %s from %s.",
        oldest->monitor_group, pair(writer, oldest->row.pair.source, oldest->row.pair.group).s,
        age(writer, oldest->row.since).s, listed(&lacking).s);
    if (down.count > 0)
        say(writer, "A member without a session may have it all the same: %s.", listed(&down).s);
    if (writer->evidence->entries.count > 0)
        conclude(writer, WHY_PEERS_DISAGREE, oldest->row.since);
}

static void say_withheld(const struct writer *writer)
{
    const advertised_reports *rows = &writer->evidence->advertised;
    const struct advertised_report *row = rows->items;
    if (rows->count == 0 || !withheld_needs_attention(row->reason))
        return;
    say(writer, "Source %s is not sent to peer %s.",
        pair(writer, row->key.source, row->key.group).s, peer_at(writer, row->to).s);
    say(writer, "%s", explain_withheld(row->reason));
    if (row->reason == WITHHELD_SA_FILTER)
        say_decision(writer, &row->decision);
    if (rows->count > 1 && withheld_needs_attention(row[1].reason))
        say(writer, "That is not the only case in which a peer is not sent an entry.");
    conclude(writer, WHY_NOT_SENT, TIME_UNSET);
}

static void say_monitor_only(const struct writer *writer)
{
    VEC_EACH (entry, &writer->evidence->entries) {
        if (!entry->monitor_only)
            continue;
        say(writer,
            "Only members of a monitor group announce source %s, so msdpd passes it to no peer "
            "and not to PIM.",
            pair(writer, entry->sa.key.source, entry->sa.key.group).s);
        conclude(writer, WHY_MONITOR_ONLY, entry->sa.created);
        return;
    }
}

/* The other reports leave out a peer whose host name has no address. */
static void say_unresolved(const struct writer *writer)
{
    struct peer_list peers = {0};
    VEC_EACH (peer, &writer->evidence->peers)
        if (!peer->address && !peer->monitor_group_count)
            list_add(&peers, described(peer).s);
    if (peers.count == 0)
        return;
    say(writer, "Nothing is sent to a peer that has no address: %s.", listed(&peers).s);
    conclude(writer, WHY_NOT_SENT, TIME_UNSET);
}

static void judge_cached(const struct writer *writer)
{
    const struct why_evidence *evidence = writer->evidence;
    say_entries(writer);
    say_silent(writer);
    if (evidence->refusal.peer) {
        say_refusal(writer);
        conclude(writer, WHY_PARTLY_KNOWN, evidence->refusal.first_seen);
    }
    if (evidence->unannounced.count > 0)
        say_unannounced(writer, WHY_PARTLY_KNOWN);
    say_withheld(writer);
    say_unresolved(writer);
    say_monitor_only(writer);
    if (evidence->alarms.count > 0)
        conclude(writer, WHY_KNOWN_WITH_ALARM, evidence->alarms.items->since);
}

static void say_peers_down(const struct writer *writer)
{
    struct peer_list down = {0};
    struct peer_list shut_down = {0};
    VEC_EACH (peer, &writer->evidence->peers)
        if (peer->state != PEER_ESTABLISHED)
            list_add(peer->state == PEER_DISABLED ? &shut_down : &down, described(peer).s);
    if (down.count > 0)
        say(writer, "It may lie behind a peer that is down: %s.", listed(&down).s);
    if (shut_down.count > 0)
        say(writer, "It may lie behind a peer that is shut down: %s.", listed(&shut_down).s);
}

static void judge_gone(const struct writer *writer)
{
    struct event_record departure = writer->evidence->departure;
    const struct event_record *event = &departure;
    departure.reason = writer->evidence->departure_reason;
    say(writer, "Source %s left the cache %s ago.",
        pair(writer, event->key.source, event->key.group).s, age(writer, event->time).s);
    if (*explain_departure(event))
        say(writer, "%s", explain_departure(event));
    if (event->peer)
        say(writer, "It had come from RP %s by way of peer %s.", IPV4_TEXT(event->key.rp),
            peer_at(writer, event->peer).s);
    if (event->type == EVENT_SA_EXPIRED)
        say_peers_down(writer);
    conclude(writer, WHY_NO_LONGER_KNOWN, event->time);
}

static void judge_unheard(const struct writer *writer)
{
    struct prefix group = writer->evidence->filter.group;
    const group_ranges *named = writer->evidence->filter.groups;
    if (named && named->count == 0) {
        say(writer, "No group-name line has that text, so no group was looked for.");
        conclude(writer, WHY_NOT_KNOWN, TIME_UNSET);
        return;
    }
    say(writer,
        "It is not in the cache or among the refusals, and the history of the last %s has no trace "
        "of it.",
        age(writer, writer->evidence->history_since).s);
    if (writer->evidence->history_lacks > 0)
        say(writer, "For %s of that time nothing is known, as when msdpd was not running.",
            duration(time_max(writer->evidence->history_lacks, SECONDS(1))).s);
    if (group.length >= 8 && group.address >> 24 == 232)
        say(writer, "232.0.0.0/8 is for source-specific multicast, which does not use MSDP.");
    else
        say(writer, "See whether the source is sending, and whether its RP announces it.");
    say_peers_down(writer);
    conclude(writer, WHY_NOT_KNOWN, TIME_UNSET);
}

/* A refusal is the cause if it came later, or if it kept a live entry from being refreshed. */
static bool is_refused(const struct why_evidence *evidence)
{
    msdp_time last_seen = evidence->refusal.last_seen;
    return evidence->refusal.peer &&
           (!evidence->has_departure || last_seen >= evidence->departure.time ||
            (evidence->departure.type == EVENT_SA_EXPIRED && !why_is_overdue(evidence, last_seen)));
}

static void judge_absent(const struct writer *writer)
{
    const struct why_evidence *evidence = writer->evidence;
    if (evidence->unannounced.count > 0) {
        say_unannounced(writer, WHY_NOT_ANNOUNCED);
    } else if (is_refused(evidence)) {
        say_refusal(writer);
        conclude(writer, WHY_REFUSED, evidence->refusal.first_seen);
    } else if (evidence->has_departure) {
        judge_gone(writer);
    } else {
        judge_unheard(writer);
    }
}

static void say_remarks(const struct writer *writer)
{
    const struct why_evidence *evidence = writer->evidence;
    if (evidence->alarms.count > 0)
        say(writer, "%s: %s",
            evidence->alarms.count == 1 ? "An alarm bears on it"
                                        : "Several alarms bear on it, and this is the oldest",
            evidence->alarms.items->summary);
    if (evidence->more_entries)
        say(writer, "Only the first %zu entries were examined, so ask about fewer to be sure.",
            evidence->entries.count);
    else if (evidence->incomplete)
        say(writer, "The peers have sent more than msdpd keeps or examines, so a copy or a refusal "
                    "may have been missed.");
    if (writer->report->also_rp)
        say(writer, "The address is also that of an RP, which this answer leaves out.");
}

static void judge(const struct view *view, struct why_report *report)
{
    const struct why_evidence *evidence = &report->evidence;
    struct writer writer = {view, report, evidence};
    size_t count = evidence->entries.count;
    report->verdict = WHY_VERDICTS;
    if (count > 0)
        judge_cached(&writer);
    else
        judge_absent(&writer);
    say_difference(&writer);
    say_remarks(&writer);

    report->tone = verdicts[report->verdict].tone;
    if (report->tone == TONE_GOOD && evidence->incomplete)
        report->tone = TONE_IDLE;
    if (count > 0)
        snprintf(report->title, sizeof report->title, "%s: %s%zu %s%s",
                 verdicts[report->verdict].title, evidence->more_entries ? "over " : "", count,
                 count == 1 ? "entry" : "entries", verdicts[report->verdict].after_count);
    else
        TEXT_COPY(report->title, verdicts[report->verdict].title);
}

static bool has_trace(const struct why_evidence *evidence)
{
    return evidence->entries.count > 0 || evidence->unannounced.count > 0 ||
           evidence->refusal.peer || evidence->has_departure;
}

static bool try_as_rp(const struct view *view, const struct why_question *question,
                      struct why_report *report)
{
    struct sa_filter filter = question->filter;
    filter.rp = filter.source;
    filter.source = (struct prefix){0};
    struct why_evidence other;
    bool gathered = why_evidence_gather(view, &filter, question->history, &other);
    report->also_rp = has_trace(&other) && has_trace(&report->evidence);
    if (has_trace(&other) && !report->also_rp) {
        why_evidence_free(&report->evidence);
        report->evidence = other;
    } else {
        why_evidence_free(&other);
    }
    return gathered;
}

struct why_report *report_why(const struct view *view, const struct why_question *question)
{
    struct why_report *report = calloc(1, sizeof *report);
    if (!report ||
        !why_evidence_gather(view, &question->filter, question->history, &report->evidence) ||
        (question->source_may_be_rp && !try_as_rp(view, question, report))) {
        why_report_free(report);
        return NULL;
    }
    judge(view, report);
    return report;
}

void why_report_free(struct why_report *report)
{
    if (report)
        why_evidence_free(&report->evidence);
    free(report);
}
