#include "agent/client/output_json.h"

/* With more digits, 0.1 would be printed as 0.10000000000000001. */
#define SHORT_REALS JSON_REAL_PRECISION(15)

static void print_view(enum view view, const json_t *answer)
{
    (void)view;
    json_dumpf(answer, stdout, JSON_INDENT(2) | SHORT_REALS);
    putchar('\n');
}

static void start_listing(const struct listing_head *head, const json_t *first_rows)
{
    (void)first_rows;
    printf("{\"%s\": [", listing_key(head->kind));
}

static void print_row(const struct listing_head *head, const json_t *row, size_t index)
{
    (void)head;
    fputs(index ? ",\n  " : "\n  ", stdout);
    json_dumpf(row, stdout, SHORT_REALS);
}

static void end_listing(const struct listing_head *head, size_t count)
{
    (void)count;
    fputs("\n], \"next\": null", stdout);
    if (json_object_size(head->facts) > 0) {
        fputs(", ", stdout);
        json_dumpf(head->facts, stdout, JSON_EMBED | SHORT_REALS);
    }
    puts("}");
}

const struct output_format json_output = {true, print_view, start_listing, print_row, end_listing};
