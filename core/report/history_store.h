/*
 * What the reports on the past need from the host's store.
 *
 * A date is milliseconds since 1970 in UTC. All reads of one snapshot see the store as it was when
 * the snapshot was opened. After a failure they find nothing more, and `failure` says why.
 */
#ifndef CORE_REPORT_HISTORY_STORE_H
#define CORE_REPORT_HISTORY_STORE_H

#include "core/report/events.h"

/* They lie beyond every real date, and leave room for arithmetic. */
#define DATE_EARLIEST (-(INT64_C(1) << 60))
#define DATE_LATEST (INT64_C(1) << 60)

enum {
    HISTORY_REASON_SIZE = 32,
    HISTORY_TEXT_SIZE = 256,
};

/* Both ends belong to it. */
struct date_range {
    int64_t since;
    int64_t until;
};

enum missing {
    MISSING_EVERYTHING,
    MISSING_EVENTS, /* lifetimes among them */
    MISSING_LIFETIMES,
    MISSING_SAMPLES,
    MISSING_KINDS,
};

struct history_gap {
    struct date_range dates;
    char reason[HISTORY_REASON_SIZE];
    enum missing missing;
    int64_t count; /* or 0 if it is not known */
};

typedef VEC(struct history_gap) history_gaps;

/* The time for which an entry was in the cache from one peer. */
struct lifetime_report {
    struct sa_key key;
    ipv4 peer;          /* 0 for a local source */
    int64_t first_seen; /* before `began` if the entry had another peer then */
    int64_t began;
    int64_t ended; /* or DATE_LATEST */
    char end_reason[HISTORY_REASON_SIZE];
};

typedef VEC(struct lifetime_report) lifetime_reports;

/* Selects the lifetimes that began by `until` and ended after `since`, from `first` to `last`. */
struct lifetime_search {
    struct sa_filter filter;
    struct date_range dates;
    struct sa_key first;
    struct sa_key last; /* `found` may lower it */
    /* They come in no order. False ends the search. */
    bool (*found)(struct lifetime_search *search, const struct lifetime_report *lifetime);
};

/*
 * Where a listing of events goes on. It leaves out what came after `at` in the run of `token`. If
 * it is `in_store`, it also leaves out what is newer than `date` and `sequence`.
 */
struct event_cursor {
    uint64_t token;
    struct event_log_position at;
    bool in_store;
    int64_t date;
    int64_t sequence;
};

struct event_search {
    struct sa_filter filter;
    unsigned types;    /* a bit for each enum event_type */
    const char *watch; /* or NULL for any */
    struct date_range dates;
    struct event_cursor from;
};

struct history_event {
    struct event_report report; /* with its run's token, but no time and no reason */
    bool inferred;              /* so it has no id */
    int64_t date;
    char reason[HISTORY_REASON_SIZE];
    struct event_cursor cursor; /* of a listing that starts with it */
};

/* One sample, or several in a row. The time of `last` is a date, and its span that of them all. */
struct sample_summary {
    struct sample last;
    size_t min_sa_count;
    size_t max_sa_count;
    size_t min_established_count;
};

typedef VEC(struct sample_summary) sample_summaries;

/* The samples that the store keeps at one step. */
struct sample_series {
    int64_t step; /* in milliseconds */
    int64_t since;
};

/* How far a store reaches. */
struct store_extent {
    bool configured;
    char problem[HISTORY_TEXT_SIZE]; /* why it is not being written, or empty */
    int64_t date_offset;             /* add it to a msdp_time to get a date */
    uint32_t keep_days;
    uint64_t max_bytes;
    uint64_t bytes;
    uint64_t waiting_events;
    uint64_t lost_records;

    /* These need a snapshot, and are about its VRF. */
    bool has_runs;
    int64_t begins;
    int64_t ends;
    bool stopped;         /* its last run, in order */
    bool removed;         /* the VRF, at the end of that run */
    bool of_this_process; /* that run, which may be from before the VRF was removed */
    bool has_this_run;
    struct event_log_position events; /* of this run, it has dealt with these */
    uint64_t samples;                 /* and with so many samples */
};

struct history_store {
    void *context;
    /* Leaves `date_offset` alone, unless the store's is the same but for rounding. */
    void (*describe)(void *context, struct store_extent *extent);
    /*
     * The same, with a snapshot of the view's VRF. It is NULL if there is no store to read.
     * `failure` must outlive it. If the writer is far behind `needed_until`, it is given a moment.
     */
    struct snapshot *(*open)(void *context, const struct view *view, uint64_t token,
                             int64_t needed_until, struct store_extent *extent,
                             char failure[HISTORY_TEXT_SIZE]);
    void (*close)(struct snapshot *snapshot);

    /* Adds those that meet these dates. */
    void (*gaps)(struct snapshot *snapshot, struct date_range dates, history_gaps *gaps);
    void (*lifetimes)(struct snapshot *snapshot, struct lifetime_search *search);
    /* Newest first. Returns fewer than `capacity` only at the end. */
    size_t (*events)(struct snapshot *snapshot, const struct event_search *search,
                     struct history_event *rows, size_t capacity);
    /* The coarsest series with at most this step, or a coarser one if only that reaches so far. */
    struct sample_series (*choose_series)(struct snapshot *snapshot, int64_t since, int64_t step);
    /* Adds the rows whose steps meet these dates, oldest first. */
    void (*samples)(struct snapshot *snapshot, struct sample_series series, struct date_range dates,
                    sample_summaries *rows);
};

/* It rises by one with each event of a run. */
static inline uint64_t event_number(struct event_log_position position)
{
    return position.sa_events + position.other_events;
}

/* The reason of the gap after a run. */
static inline const char *history_downtime_reason(bool stopped, bool removed)
{
    return removed ? "not-configured" : stopped ? "stopped" : "killed";
}

static inline const char *missing_name(enum missing missing)
{
    static const char *const names[MISSING_KINDS] = {"everything", "events", "lifetimes",
                                                     "samples"};
    return names[missing];
}

#endif
