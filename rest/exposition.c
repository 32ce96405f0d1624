#include "rest/exposition.h"

#include "core/base/memory_file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define PREFIX "msdpd_"

struct family_text {
    char name[96]; /* with the prefix */
    FILE *out;
    char *bytes;
    size_t size;
};

/* Each VRF asks for the families in the same order, so the search starts at the latest. */
static struct family_text *find(struct exposition *exposition, const char *name)
{
    size_t count = exposition->families.count;
    for (size_t i = 0; i < count; i++) {
        size_t at = (exposition->latest + i) % count;
        if (strcmp(exposition->families.items[at]->name + strlen(PREFIX), name) == 0) {
            exposition->latest = at;
            return exposition->families.items[at];
        }
    }
    return NULL;
}

static struct family_text *begin(struct exposition *exposition, const char *name, const char *help)
{
    struct family_text *text = calloc(1, sizeof *text);
    if (!text || !VEC_RESERVE(&exposition->families, exposition->families.count + 1) ||
        !(text->out = memory_file_open(&text->bytes, &text->size))) {
        free(text);
        exposition->failed = true;
        return NULL;
    }
    exposition->families.items[exposition->families.count++] = text;
    snprintf(text->name, sizeof text->name, PREFIX "%s", name);
    fprintf(text->out, "# HELP %s %s\n# TYPE %s %s\n", text->name, help, text->name,
            strstr(name, "_total") ? "counter" : "gauge");
    return text;
}

struct family family_of(struct exposition *exposition, const char *name, const char *help)
{
    struct family_text *text = find(exposition, name);
    return (struct family){exposition, text ? text : begin(exposition, name, help)};
}

static void write_label_value(FILE *out, const char *text)
{
    while (*text) {
        size_t plain = strcspn(text, "\"\\\n");
        fwrite(text, 1, plain, out);
        text += plain;
        if (*text) {
            fprintf(out, "\\%c", *text == '\n' ? 'n' : *text);
            text++;
        }
    }
}

static void write_label(FILE *out, bool first, const char *name, const char *value)
{
    fputc(first ? '{' : ',', out);
    fputs(name, out);
    fputs("=\"", out);
    write_label_value(out, value);
    fputc('"', out);
}

void family_add(const struct family *family, uint64_t value, const char *const *labels)
{
    if (!family->text)
        return;
    FILE *out = family->text->out;
    const char *vrf = family->exposition->vrf;
    fputs(family->text->name, out);
    for (size_t i = 0; labels[i]; i += 2)
        write_label(out, i == 0, labels[i], labels[i + 1]);
    if (*vrf)
        write_label(out, !labels[0], "vrf", vrf);
    fprintf(out, "%s %" PRIu64 "\n", labels[0] || *vrf ? "}" : "", value);
}

char *exposition_finish(struct exposition *exposition, size_t *size)
{
    size_t total = 0;
    VEC_EACH (text, &exposition->families) {
        exposition->failed |= ferror((*text)->out) != 0;
        exposition->failed |= fclose((*text)->out) != 0;
        total += (*text)->size;
    }
    char *whole = exposition->failed ? NULL : malloc(total + 1);
    *size = 0;
    VEC_EACH (text, &exposition->families) {
        if (whole)
            memcpy(whole + *size, (*text)->bytes, (*text)->size);
        *size += (*text)->size;
        free((*text)->bytes);
        free(*text);
    }
    VEC_FREE(&exposition->families);
    return whole;
}
