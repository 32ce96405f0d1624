/* A line of the log, as the process hands it to a front end that follows the log. */
#ifndef CORE_BASE_LOG_RECORD_H
#define CORE_BASE_LOG_RECORD_H

#include "core/base/log_level.h"

enum {
    LOG_LINE_SIZE = 1024
};

struct log_record {
    uint64_t number; /* from 0, without gaps */
    enum log_level level;
    char time[sizeof "2026-03-01T08:30:00.000Z"];
    char message[LOG_LINE_SIZE];
};

/*
 * Copies the oldest line that is still kept and has at least this number. If there is none, it
 * returns false and gives the record the number that the next line will have. It is safe to call
 * from any thread.
 */
typedef bool log_reader(uint64_t number, struct log_record *record);

static inline const char *log_level_name(enum log_level level)
{
    static const char *const names[] = {"error", "warning", "info", "debug"};
    return names[level];
}

#endif
