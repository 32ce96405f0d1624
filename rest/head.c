#include "rest/head.h"

#include <gnutls/gnutls.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_PARAMETERS = 100,
    MAX_HEADERS = 200,
};

bool head_begin(struct MHD_Connection *connection, char *target)
{
    /*
     * No route reads cookies. The library parses only the first Cookie header, which is this. Its
     * manual keeps this call to the request's handler for fear of races, but this is that thread.
     */
    MHD_set_connection_value(connection, MHD_HEADER_KIND, MHD_HTTP_HEADER_COOKIE, "");
    char *query = strchr(target, '?');
    size_t parameters = 0;
    for (const char *at = query; at; at = strchr(at + 1, '&'))
        parameters++;
    if (parameters <= MAX_PARAMETERS && strlen(target) <= MAX_HEAD_BYTES)
        return true;
    if (query)
        query[1] = '\0';
    return false;
}

/* RFC 9112 §3.2.2: in absolute form, the target's authority takes the place of the Host header. */
static bool parse_target(struct request *request)
{
    const char *target = request->path;
    size_t scheme = strncasecmp(target, "http://", 7) == 0    ? 7
                    : strncasecmp(target, "https://", 8) == 0 ? 8
                                                              : 0;
    if (!scheme) {
        request->authority = request_header(request, MHD_HTTP_HEADER_HOST);
        request->authority_length = request->authority ? strlen(request->authority) : 0;
        return true;
    }
    const char *authority = target + scheme;
    size_t length = strcspn(authority, "/");
    request->authority = authority;
    request->authority_length = length;
    request->path = authority[length] ? authority + length : "/";
    return (length > 0 && *authority != ':' && !memchr(authority, '@', length)) ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST, "the URL must have a host and no user");
}

bool head_check(struct request *request)
{
    struct MHD_Connection *connection = request->connection;
    if (request->exchange->target_too_long)
        return answer_problem(request, MHD_HTTP_URI_TOO_LONG,
                              "the URL has over %d KiB or over %d parameters",
                              MAX_HEAD_BYTES / 1024, MAX_PARAMETERS);
    size_t size =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE)->header_size;
    /* One of them is head_begin()'s. */
    int headers = MHD_get_connection_values(connection, MHD_HEADER_KIND, NULL, NULL) - 1;
    if (size > MAX_HEAD_BYTES || headers > MAX_HEADERS)
        return answer_problem(request, MHD_HTTP_REQUEST_HEADER_FIELDS_TOO_LARGE,
                              "the request has over %d KiB of URL and headers, or over %d headers",
                              MAX_HEAD_BYTES / 1024, MAX_HEADERS);
    return parse_target(request);
}

void head_send_refusal(struct MHD_Connection *connection)
{
    static const char text[] = "HTTP/1.1 431 Request Header Fields Too Large\r\n"
                               "Connection: close\r\nContent-Length: 0\r\n\r\n";
    const union MHD_ConnectionInfo *tls =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_GNUTLS_SESSION);
    if (tls)
        gnutls_record_send(tls->tls_session, text, strlen(text));
    else
        send(MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
             text, strlen(text), MSG_NOSIGNAL);
}
