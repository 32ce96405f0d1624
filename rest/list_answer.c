#include "rest/list_answer.h"

#include "core/base/memory_file.h"
#include "rest/paging.h"

bool list_begin(struct request *request, struct list_answer *list, const char *key)
{
    *list = (struct list_answer){.limit = UINT32_MAX};
    if (query_text(request, "limit") && !query_limit(request, &list->limit))
        return false;
    list->out = memory_file_open(&list->text, &list->size);
    if (list->out)
        fprintf(list->out, "{\"%s\":[", key);
    else
        answer_json(request, NULL);
    return list->out != NULL;
}

bool list_has_room(struct list_answer *list)
{
    list->more = list->count == list->limit;
    return !list->more && !list->failed;
}

void list_add(struct list_answer *list, json_t *row)
{
    if (list->count++ > 0)
        fputc(',', list->out);
    list->failed = !json_write(list->out, row);
}

void list_end(struct request *request, struct list_answer *list, const char *cursor)
{
    if (list->more)
        fprintf(list->out, "],\"next\":\"%s\"}\n", cursor);
    else
        fputs("],\"next\":null}\n", list->out);
    if (fclose(list->out) == 0 && !list->failed) {
        answer_bytes(request, MHD_HTTP_OK, "application/json", list->text, list->size);
    } else {
        free(list->text);
        answer_json(request, NULL);
    }
}
