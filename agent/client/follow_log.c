#include "agent/client/follow_log.h"

#include "agent/client/errors.h"
#include "agent/client/values.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define RETRY_PAUSE ((struct timespec){.tv_nsec = 250000000})

struct log_follower {
    struct follower follower;
    bool is_json;
    void (*on_start)(void);
    struct cell id; /* of the last item */
    bool is_connected;
};

static bool is_of_type(const json_t *item, const char *type)
{
    return strcmp(TEXT(item, "type"), type) == 0;
}

static void print_as_text(const json_t *item)
{
    if (is_of_type(item, "line")) {
        printf("%s %s: ", TEXT(item, "time"), TEXT(item, "level"));
        print_line(json_string_value(at_path(item, "message")));
    } else if (is_of_type(item, "lost")) {
        printf("%% %s log lines were lost, because this terminal did not keep up.\n",
               TEXT(item, "count"));
    } else if (is_of_type(item, "unreachable")) {
        puts("% msdpd does not answer. The log will go on when it does.");
    }
}

static void print_item(const struct log_follower *log, const json_t *item)
{
    if (log->is_json) {
        json_dumpf(item, stdout, JSON_ENSURE_ASCII);
        putchar('\n');
    } else {
        print_as_text(item);
    }
    if (fflush(stdout) != 0)
        quit(EXIT_FAILURE, "cannot write the output");
}

static void on_item(struct follower *follower, const json_t *item)
{
    struct log_follower *log = (struct log_follower *)follower;
    if (!follower->has_begun && log->on_start)
        log->on_start();
    log->id = cell_of(item, "id");
    log->is_connected = true;
    print_item(log, item);
}

void follow_log(struct client *client, void (*on_start)(void))
{
    if (client->url)
        quit(EXIT_FAILURE, "the log is served only on the control socket, and not with -u");
    struct log_follower log = {
        {"stream of its log", on_item, false}, client->output->is_json, .on_start = on_start};
    json_t *unreachable = json_pack("{ss}", "type", "unreachable");
    for (;;) {
        bool was_connected = log.is_connected;
        struct cell path = {"log"};
        if (*log.id.s)
            cell_add(&path, "?after=%s", log.id.s);
        log.is_connected = false;
        client_follow(client, path.s, &log.follower);
        if (was_connected && !log.is_connected)
            print_item(&log, unreachable);
        nanosleep(&RETRY_PAUSE, NULL);
    }
}

int terminal_monitor(struct client *client, char **arguments)
{
    (void)arguments;
    follow_log(client, NULL);
}
