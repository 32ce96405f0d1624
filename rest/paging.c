#include "rest/paging.h"

#include "rest/peers.h"

#include <inttypes.h>
#include <string.h>

enum {
    DEFAULT_LIMIT = 1000,
    MAX_LIMIT = 10000,
    PART_DIGITS = 8,
};

json_t *to_json_cursor(const ipv4 *key, size_t parts)
{
    char text[MAX_CURSOR_PARTS * PART_DIGITS + 1] = "";
    for (size_t i = 0; i < parts; i++)
        snprintf(text + i * PART_DIGITS, PART_DIGITS + 1, "%08" PRIx32, key[i]);
    return json_string(text);
}

void format_name_cursor(const char *name, char cursor[NAME_CURSOR_SIZE])
{
    *cursor = '\0';
    for (size_t i = 0; name[i]; i++)
        snprintf(cursor + 2 * i, 3, "%02x", (unsigned char)name[i]);
}

bool parse_name_cursor(const char *cursor, char name[NAME_SIZE])
{
    size_t length = strlen(cursor);
    if (length == 0 || length >= NAME_CURSOR_SIZE || length % 2 ||
        strspn(cursor, "0123456789abcdef") != length)
        return false;
    for (size_t i = 0; i < length; i += 2)
        name[i / 2] = (char)strtoul((char[]){cursor[i], cursor[i + 1], '\0'}, NULL, 16);
    name[length / 2] = '\0';
    return strlen(name) == length / 2;
}

bool refuse_cursor(struct request *request)
{
    return answer_problem(request, MHD_HTTP_BAD_REQUEST,
                          "'after' must be the 'next' of an earlier answer");
}

static bool query_cursor(struct request *request, size_t parts, struct page_query *page)
{
    const char *text = query_text(request, "after");
    page->has_after = text != NULL;
    if (!text)
        return true;
    if (strlen(text) != parts * PART_DIGITS || strspn(text, "0123456789abcdef") != strlen(text))
        return refuse_cursor(request);
    for (size_t i = 0; i < parts; i++) {
        char part[PART_DIGITS + 1];
        TEXT_COPY(part, text + i * PART_DIGITS);
        page->after[i] = (ipv4)strtoul(part, NULL, 16);
    }
    return true;
}

bool query_address_filter(struct request *request, struct sa_filter *filter)
{
    return query_prefix(request, "group", &filter->group) &&
           query_prefix(request, "source", &filter->source) &&
           query_prefix(request, "rp", &filter->rp) && query_peer_filter(request, &filter->peer);
}

bool query_name(struct request *request, char text[GROUP_NAME_SIZE])
{
    const char *given = query_text(request, "name");
    text_copy(text, GROUP_NAME_SIZE, given ? given : "");
    /* Only what is not UTF-8 fails to contain itself. */
    return !given || (strcmp(text, given) == 0 && group_name_contains(text, text)) ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST, "'name' must be at most %d bytes of UTF-8",
                          GROUP_NAME_SIZE - 1);
}

bool query_filter(struct request *request, struct sa_filter *filter)
{
    char text[GROUP_NAME_SIZE];
    if (!query_address_filter(request, filter) || !query_name(request, text))
        return false;
    filter->groups = *text ? &request->named_groups : NULL;
    if (!*text || report_named_groups(request->view, text, &request->named_groups))
        return true;
    answer_json(request, NULL);
    return false;
}

static bool is_all_multicast(struct prefix prefix)
{
    return prefix.length >= 4 && ipv4_is_multicast(prefix.address);
}

bool check_roles(struct request *request, const struct sa_filter *filter)
{
    if (!is_all_multicast(filter->group) && !prefix_contains(filter->group, IPV4(224, 0, 0, 0)))
        return answer_problem(request, MHD_HTTP_BAD_REQUEST,
                              "'group' must be multicast, and %s is not",
                              query_text(request, "group"));
    return (!is_all_multicast(filter->source) && !is_all_multicast(filter->rp)) ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST, "'%s' cannot be multicast",
                          is_all_multicast(filter->source) ? "source" : "rp");
}

bool query_limit(struct request *request, uint32_t *limit)
{
    *limit = DEFAULT_LIMIT;
    return query_number(request, "limit", 1, MAX_LIMIT, limit);
}

bool query_page(struct request *request, size_t parts, struct page_query *page)
{
    *page = (struct page_query){0};
    return query_filter(request, &page->filter) && query_cursor(request, parts, page) &&
           query_limit(request, &page->limit);
}
