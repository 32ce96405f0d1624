/*
 * Logging to stderr. A thread does the writing, so a pipe that nobody reads costs log lines, which
 * are counted, and never a session.
 *
 * The newest lines are also kept in a ring of a fixed size. Its readers keep their own places, so
 * nothing waits for one that is slow.
 */
#ifndef AGENT_DAEMON_LOG_H
#define AGENT_DAEMON_LOG_H

#include "core/base/log_record.h"

bool log_start(bool debug);

/* Waits a moment for what is not yet written. */
void log_stop(void);

/* Drops debug lines unless they were asked for at the start. */
log_function log_line;

/* Drops nothing: the speaker makes debug lines only for the peers that an operator has chosen. */
void log_text(enum log_level level, const char *message);

log_reader log_read;

#endif
