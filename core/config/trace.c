#include "core/config/trace.h"

void trace_word(struct trace *trace, const char *start, size_t length)
{
    if (!trace)
        return;
    trace->last_read = start;
    if (length > 0 && trace->count < TRACE_MAX_WORDS)
        trace->words[trace->count++] = (struct traced_word){.start = start, .length = length};
}

struct traced_word *trace_last(struct trace *trace)
{
    return trace && trace->count > 0 ? &trace->words[trace->count - 1] : NULL;
}

void trace_expect(struct trace *trace, const char *rest, const char *text, bool is_keyword)
{
    if (trace && *rest == *TRACE_PROBE && trace->expected_count < TRACE_MAX_EXPECTED)
        trace->expected[trace->expected_count++] = (struct expected_word){text, is_keyword};
}
