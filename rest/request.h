/*
 * One HTTP request: its parameters and its answer.
 *
 * A request is used only by its connection's thread, and gets exactly one answer. A function that
 * finds it faulty gives that answer and returns false, so checks can be chained with &&.
 */
#ifndef REST_REQUEST_H
#define REST_REQUEST_H

#include "core/report/group_names.h"
#include "rest/connections.h"
#include "rest/host.h"
#include "rest/json.h"
#include "rest/request_limits.h"

#include <microhttpd.h>
#include <stdatomic.h>

struct request {
    const struct rest_host *host;
    const struct view *view; /* of the VRF that it names, or else of the default one */
    bool names_vrf;
    struct MHD_Connection *connection;
    const struct rest_settings *settings;
    struct request_limits *limits;
    enum request_limit limit; /* of which it holds a slot while its handler runs */
    const atomic_bool *stopping;
    atomic_bool *active; /* a stream sets it, so that its connection does not count as idle */
    struct exchange *exchange;
    const char *authority; /* the host and port that the client named, or NULL; not terminated */
    size_t authority_length;
    const char *method;
    const char *path;
    /* What stood for the {name} in the route's path. If it is cut short, it is no valid name. */
    char path_parameter[HOST_NAME_SIZE + 1];
    group_ranges named_groups; /* what 'name' selects; freed when the handler returns */

    unsigned status;
    struct MHD_Response *response; /* NULL if memory ran out */
    size_t size;                   /* of a body that the response holds in memory of its own */
    bool is_export;                /* the answer is a stream that has an end */
};

/* Takes over `body`, which may be NULL if memory ran out. */
void answer_json(struct request *request, json_t *body);

/* Takes over `bytes`, which are from malloc(). */
void answer_bytes(struct request *request, unsigned status, const char *type, char *bytes,
                  size_t size);

/* For bytes that last as long as the program. `type` may be NULL. */
void answer_constant(struct request *request, unsigned status, const char *type, const void *bytes,
                     size_t size);

/* Adds to the answer, if there is one. If memory runs out, there is none afterwards. */
void answer_header(struct request *request, const char *name, const char *value);

/* Drops the answer, if there is one, so that another can be given. */
void answer_discard(struct request *request);

/* An RFC 9457 problem document. Returns false. */
bool answer_problem(struct request *request, unsigned status, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The same with one more key, whose value it takes over. */
bool answer_problem_with(struct request *request, unsigned status, const char *detail,
                         const char *key, json_t *value);

/* Answers 400 and returns false unless each parameter is one of `names`, once, with a value. */
bool query_check(struct request *request, const char *const *names);

/* These are NULL if it is absent. */
const char *request_header(const struct request *request, const char *name);
const char *query_text(const struct request *request, const char *name);

/* These leave the value alone if it is absent, and answer 400 and return false if it is bad. */
bool query_prefix(struct request *request, const char *name, struct prefix *prefix);
bool query_number(struct request *request, const char *name, uint32_t min, uint32_t max,
                  uint32_t *value);

enum query_flag {
    FLAG_ABSENT,
    FLAG_FALSE,
    FLAG_TRUE,
};

bool query_flag(struct request *request, const char *name, enum query_flag *flag);

/* The same, but it must be there. */
bool query_address(struct request *request, const char *name, ipv4 *address);

#endif
