/*
 * The types of alarm, one row each: its constant, its name, its help text, and the defaults of its
 * `alarm` line: whether it is on, its severity, its threshold and its time in seconds. A threshold
 * of 0 means that the type has none. Rows are only ever added at the end, since ALARM-MIB's model
 * table numbers them.
 */
#ifndef CORE_BASE_ALARM_TYPES_H
#define CORE_BASE_ALARM_TYPES_H

#include <stdbool.h>
#include <stdint.h>

enum severity {
    SEVERITY_WARNING,
    SEVERITY_CRITICAL,
    SEVERITIES,
};

enum {
    ALARM_TEXT_SIZE = 224 /* of a summary or an advice, which is one line of UTF-8 */
};

#define ALARM_TYPE_TABLE(ROW)                                                                      \
    ROW(ALARM_PEER_DOWN, "peer-down", "A peer that should have a session has none.", true,         \
        SEVERITY_CRITICAL, 0, 90)                                                                  \
    ROW(ALARM_PEER_FLAPPING, "peer-flapping", "A peer keeps losing its session.", true,            \
        SEVERITY_WARNING, 3, 600)                                                                  \
    ROW(ALARM_SA_STORM, "sa-storm", "One peer sends very many new SA entries.", true,              \
        SEVERITY_WARNING, 3000, 60)                                                                \
    ROW(ALARM_CACHE_DROP, "cache-drop", "Many of the learned SA entries have gone.", false,        \
        SEVERITY_WARNING, 50, 300)                                                                 \
    ROW(ALARM_LIMIT_NEAR, "limit-near", "An SA limit is nearly reached.", true, SEVERITY_WARNING,  \
        90, 0)                                                                                     \
    ROW(ALARM_LIMIT_REACHED, "limit-reached", "An SA limit refuses new entries.", true,            \
        SEVERITY_CRITICAL, 0, 0)                                                                   \
    ROW(ALARM_WATCH_MISSING, "watch-missing", "A watch has fewer sources than expected.", true,    \
        SEVERITY_CRITICAL, 0, 0)                                                                   \
    ROW(ALARM_WATCH_EXCESS, "watch-excess", "A watch has more sources than expected.", true,       \
        SEVERITY_WARNING, 0, 0)                                                                    \
    ROW(ALARM_WATCH_UNEXPECTED, "watch-unexpected",                                                \
        "A watch's groups have a source or an RP that it does not allow.", true, SEVERITY_WARNING, \
        0, 0)                                                                                      \
    ROW(ALARM_RELOAD_FAILED, "reload-failed",                                                      \
        "The last reload failed, so the file is not what is running.", true, SEVERITY_WARNING, 0,  \
        0)                                                                                         \
    ROW(ALARM_SNMP_DOWN, "snmp-down", "msdpd has no working AgentX session with snmpd.", true,     \
        SEVERITY_WARNING, 0, 0)                                                                    \
    ROW(ALARM_BMP_DOWN, "bmp-down", "A router that should send its BGP routes by BMP does not.",   \
        true, SEVERITY_WARNING, 0, 0)                                                              \
    ROW(ALARM_PIM_IMPAIRED, "pim-impaired",                                                        \
        "The host lacks something that PIM integration needs.", true, SEVERITY_CRITICAL, 0, 0)     \
    ROW(ALARM_PEERS_DISAGREE, "peers-disagree",                                                    \
        "A member of a monitor group lacks sources that others announce.", true, SEVERITY_WARNING, \
        0, 150)                                                                                    \
    ROW(ALARM_STORAGE_FAILED, "storage-failed", "msdpd cannot write its history to the disk.",     \
        true, SEVERITY_WARNING, 0, 0)                                                              \
    ROW(ALARM_SNMP_HOST_DOWN, "snmp-host-down", "Traps or informs do not reach an SNMP host.",     \
        true, SEVERITY_WARNING, 0, 120)

#define ALARM_TYPE_CONSTANT(constant, ...) constant,

enum alarm_type {
    ALARM_TYPE_TABLE(ALARM_TYPE_CONSTANT) ALARM_TYPES
};

struct alarm_settings {
    bool enabled;
    enum severity severity;
    uint32_t threshold;
    uint32_t for_seconds;
};

struct alarm_type_info {
    const char *name;
    const char *help;
    struct alarm_settings defaults;
};

extern const struct alarm_type_info alarm_type_info[ALARM_TYPES];

static inline bool alarm_is_of_watch(enum alarm_type type)
{
    return type == ALARM_WATCH_MISSING || type == ALARM_WATCH_EXCESS ||
           type == ALARM_WATCH_UNEXPECTED;
}

/* Whether `for` is how long the condition must last, and not the time over which it counts. */
static inline bool alarm_waits(enum alarm_type type)
{
    return type != ALARM_PEER_FLAPPING && type != ALARM_SA_STORM && type != ALARM_CACHE_DROP;
}

enum watch_state {
    WATCH_PRESENT,
    WATCH_MISSING,
    WATCH_EXCESS,
    WATCH_UNEXPECTED,
    WATCH_OFF_HOURS,
    WATCH_WAITING, /* too few sources, but it is too early to tell */
    WATCH_STATES,
};

const char *severity_name(enum severity severity);
const char *watch_state_name(enum watch_state state);

#endif
