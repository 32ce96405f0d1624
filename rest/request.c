#include "rest/request.h"

#include "core/base/memory_file.h"

#include <stdarg.h>
#include <string.h>

void answer_bytes(struct request *request, unsigned status, const char *type, char *bytes,
                  size_t size)
{
    request->status = status;
    request->size = size;
    request->response = MHD_create_response_from_buffer(size, bytes, MHD_RESPMEM_MUST_FREE);
    if (!request->response)
        free(bytes);
    answer_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, type);
}

void answer_constant(struct request *request, unsigned status, const char *type, const void *bytes,
                     size_t size)
{
    request->status = status;
    request->response =
        MHD_create_response_from_buffer(size, (void *)bytes, MHD_RESPMEM_PERSISTENT);
    if (type)
        answer_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, type);
}

void answer_discard(struct request *request)
{
    if (request->response)
        MHD_destroy_response(request->response);
    request->response = NULL;
    request->size = 0;
    request->is_export = false;
}

void answer_header(struct request *request, const char *name, const char *value)
{
    if (request->response && !MHD_add_response_header(request->response, name, value))
        answer_discard(request);
}

static void answer(struct request *request, unsigned status, const char *type, json_t *body)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = memory_file_open(&text, &size);
    if (!out) {
        json_decref(body);
        return;
    }
    /* The newline keeps a shell's prompt off the answer. */
    bool written = json_write(out, body) && fputc('\n', out) >= 0;
    if (fclose(out) == 0 && written)
        answer_bytes(request, status, type, text, size);
    else
        free(text);
}

void answer_json(struct request *request, json_t *body)
{
    if (body)
        answer(request, MHD_HTTP_OK, "application/json", body);
    else
        answer_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "out of memory");
}

static json_t *to_json_problem(unsigned status, const char *detail)
{
    return json_pack("{ss ss si so}", "type", "about:blank", "title",
                     MHD_get_reason_phrase_for(status), "status", (int)status, "detail",
                     to_json_text(detail));
}

bool answer_problem(struct request *request, unsigned status, const char *format, ...)
{
    char detail[sizeof((struct command_result *)NULL)->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    answer(request, status, "application/problem+json", to_json_problem(status, detail));
    return false;
}

bool answer_problem_with(struct request *request, unsigned status, const char *detail,
                         const char *key, json_t *value)
{
    answer(request, status, "application/problem+json",
           json_with_field(to_json_problem(status, detail), key, value));
    return false;
}

struct check {
    struct request *request;
    const char *const *names;
    uint32_t seen;
    bool passed;
};

static bool refuse_unknown(const struct check *check, const char *name)
{
    char known[256] = "";
    size_t used = 0;
    for (size_t i = 0; check->names[i] && used < sizeof known; i++)
        used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "",
                                 check->names[i]);
    return answer_problem(check->request, MHD_HTTP_BAD_REQUEST,
                          "unknown parameter '%.64s'; this route takes %s", name,
                          used ? known : "none");
}

static enum MHD_Result check_parameter(void *argument, enum MHD_ValueKind kind, const char *name,
                                       size_t name_size, const char *value, size_t value_size)
{
    (void)kind, (void)value;
    struct check *check = argument;
    if (name_size == 0 && value_size == 0)
        return MHD_YES; /* a stray '&' */
    size_t index = 0;
    while (check->names[index] && strcmp(check->names[index], name) != 0)
        index++;

    if (!check->names[index])
        check->passed = refuse_unknown(check, name);
    else if (check->seen >> index & 1)
        check->passed =
            answer_problem(check->request, MHD_HTTP_BAD_REQUEST, "'%s' is given twice", name);
    else if (value_size == 0)
        check->passed =
            answer_problem(check->request, MHD_HTTP_BAD_REQUEST, "'%s' needs a value", name);
    check->seen |= 1U << index;
    return check->passed ? MHD_YES : MHD_NO;
}

bool query_check(struct request *request, const char *const *names)
{
    struct check check = {.request = request, .names = names, .passed = true};
    MHD_get_connection_values_n(request->connection, MHD_GET_ARGUMENT_KIND, check_parameter,
                                &check);
    return check.passed;
}

const char *request_header(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *query_text(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

bool query_prefix(struct request *request, const char *name, struct prefix *prefix)
{
    const char *text = query_text(request, name);
    return !text || prefix_parse(text, prefix) ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST,
                          "'%s' must be an IPv4 address or prefix, not '%.64s'", name, text);
}

bool query_number(struct request *request, const char *name, uint32_t min, uint32_t max,
                  uint32_t *value)
{
    const char *text = query_text(request, name);
    return !text || text_to_number(text, min, max, value) ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST,
                          "'%s' must be a number from %u to %u, not '%.64s'", name, min, max, text);
}

bool query_flag(struct request *request, const char *name, enum query_flag *flag)
{
    const char *text = query_text(request, name);
    if (!text)
        return true;
    *flag = strcmp(text, "true") == 0 ? FLAG_TRUE : FLAG_FALSE;
    return *flag == FLAG_TRUE || strcmp(text, "false") == 0 ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST, "'%s' must be true or false, not '%.64s'",
                          name, text);
}

bool query_address(struct request *request, const char *name, ipv4 *address)
{
    const char *text = query_text(request, name);
    return (text && ipv4_parse(text, address)) ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST, "'%s' must be an IPv4 address", name);
}
