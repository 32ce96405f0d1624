#include "agent/daemon/log.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <time.h>
#include <unistd.h>

enum {
    BUFFER_SIZE = 1 << 20,
    RESERVED_SIZE = 1 << 16, /* so that debug lines cannot crowd out a warning */
    LINE_SIZE = LOG_LINE_SIZE,
    RING_BYTES = 1 << 19,
    RING_LINES = 1 << 13,
};

/* Lines gather in one buffer while the thread writes out the other. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t filled;
    pthread_t thread;
    bool debug;
    bool to_journal;
    bool stopping;
    char buffers[2][BUFFER_SIZE];
    int gathering;
    size_t used;
    unsigned long dropped;
} logger = {.lock = PTHREAD_MUTEX_INITIALIZER, .filled = PTHREAD_COND_INITIALIZER};

/* Each record is stored up to the end of its message, and may wrap around. The logger's lock guards
 * it. */
static struct {
    char bytes[RING_BYTES];
    uint64_t starts[RING_LINES]; /* by number, in bytes since the first line */
    uint64_t oldest;             /* the number of the oldest line that is kept */
    uint64_t next;
} ring;

static uint64_t *start_of(uint64_t number)
{
    return &ring.starts[number % RING_LINES];
}

static size_t before_wrap(uint64_t start, size_t size)
{
    size_t room = RING_BYTES - start % RING_BYTES;
    return size < room ? size : room;
}

static void ring_add(const struct log_record *record)
{
    size_t size = offsetof(struct log_record, message) + strlen(record->message) + 1;
    uint64_t start = *start_of(ring.next);
    while (ring.next - ring.oldest == RING_LINES - 1 ||
           start + size - *start_of(ring.oldest) > RING_BYTES)
        ring.oldest++;
    size_t part = before_wrap(start, size);
    memcpy(ring.bytes + start % RING_BYTES, record, part);
    memcpy(ring.bytes, (const char *)record + part, size - part);
    *start_of(++ring.next) = start + size;
}

bool log_read(uint64_t number, struct log_record *record)
{
    pthread_mutex_lock(&logger.lock);
    if (number < ring.oldest)
        number = ring.oldest;
    bool exists = number < ring.next;
    if (exists) {
        uint64_t start = *start_of(number);
        size_t size = *start_of(number + 1) - start;
        size_t part = before_wrap(start, size);
        memcpy(record, ring.bytes + start % RING_BYTES, part);
        memcpy((char *)record + part, ring.bytes, size - part);
    }
    record->number = exists ? number : ring.next;
    pthread_mutex_unlock(&logger.lock);
    return exists;
}

static void make_record(struct log_record *record, enum log_level level, const char *message)
{
    struct timespec now;
    struct tm parts;
    clock_gettime(CLOCK_REALTIME, &now);
    record->level = level;
    size_t length = strftime(record->time, sizeof record->time, "%Y-%m-%dT%H:%M:%S",
                             gmtime_r(&now.tv_sec, &parts));
    snprintf(record->time + length, sizeof record->time - length, ".%03ldZ", now.tv_nsec / 1000000);
    TEXT_COPY(record->message, message);
    /* Whatever a message quotes, it stays one line and cannot steer a terminal. */
    for (char *c = record->message; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
}

/* The journal keeps the time itself, and takes the level from a prefix. */
static size_t format_line(char line[LINE_SIZE], const struct log_record *record)
{
    static const char *const prefixes[] = {SD_ERR, SD_WARNING, SD_INFO, SD_DEBUG};
    size_t length = (size_t)snprintf(
        line, LINE_SIZE, "%s%s%s: ", logger.to_journal ? prefixes[record->level] : record->time,
        logger.to_journal ? "" : " ", log_level_name(record->level));
    size_t size = strnlen(record->message, LINE_SIZE - 1 - length);
    memcpy(line + length, record->message, size);
    line[length + size] = '\n';
    return length + size + 1;
}

void log_line(enum log_level level, const char *format, ...)
{
    if (level == LEVEL_DEBUG && !logger.debug)
        return;
    char message[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    log_text(level, message);
}

void log_text(enum log_level level, const char *message)
{
    struct log_record record;
    char line[LINE_SIZE];
    make_record(&record, level, message);
    size_t length = format_line(line, &record);

    pthread_mutex_lock(&logger.lock);
    ring_add(&record);
    size_t room = level == LEVEL_DEBUG ? BUFFER_SIZE - RESERVED_SIZE : BUFFER_SIZE;
    if (logger.used + length <= room) {
        memcpy(logger.buffers[logger.gathering] + logger.used, line, length);
        logger.used += length;
    } else {
        logger.dropped++;
    }
    pthread_cond_signal(&logger.filled);
    pthread_mutex_unlock(&logger.lock);
}

static void write_out(const char *bytes, size_t size)
{
    while (size > 0) {
        ssize_t written = write(STDERR_FILENO, bytes, size);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return;
        }
    }
}

/* Past the buffer, which may be full again. */
static void report_dropped(unsigned long count)
{
    char message[LINE_SIZE];
    char line[LINE_SIZE];
    snprintf(message, sizeof message, "%lu log lines were dropped because stderr was blocked",
             count);
    struct log_record record;
    make_record(&record, LEVEL_WARNING, message);
    write_out(line, format_line(line, &record));
}

static void *run(void *argument)
{
    for (;;) {
        pthread_mutex_lock(&logger.lock);
        while (logger.used == 0 && !logger.stopping)
            pthread_cond_wait(&logger.filled, &logger.lock);
        const char *bytes = logger.buffers[logger.gathering];
        size_t size = logger.used;
        unsigned long dropped = logger.dropped;
        logger.gathering = !logger.gathering;
        logger.used = 0;
        logger.dropped = 0;
        pthread_mutex_unlock(&logger.lock);

        if (size == 0)
            return argument;
        write_out(bytes, size);
        if (dropped)
            report_dropped(dropped);
    }
}

/* The variable alone would not do, as it is inherited past a redirection. */
static bool is_stderr_the_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char identity[48];
    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return false;
    snprintf(identity, sizeof identity, "%llu:%llu", (unsigned long long)status.st_dev,
             (unsigned long long)status.st_ino);
    return strcmp(stream, identity) == 0;
}

bool log_start(bool debug)
{
    logger.to_journal = is_stderr_the_journal();
    logger.debug = debug;
    return pthread_create(&logger.thread, NULL, run, NULL) == 0;
}

void log_stop(void)
{
    pthread_mutex_lock(&logger.lock);
    logger.stopping = true;
    pthread_cond_signal(&logger.filled);
    pthread_mutex_unlock(&logger.lock);

    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec++;
    pthread_timedjoin_np(logger.thread, NULL, &deadline);
}
