#include "rest/csv.h"

#include <string.h>

/* An apostrophe keeps a spreadsheet from taking it for a formula. */
static void write_quoted(FILE *out, const char *text)
{
    char first = text[strspn(text, " \t\r")];
    fputs(first && strchr("=+-@", first) ? "\"'" : "\"", out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputc('"', out);
}

/* Any other string is an address, a time or one of msdpd's own words. */
static bool is_free_text(const char *key)
{
    return strcmp(key, "group_name") == 0 || strcmp(key, "list") == 0 ||
           strcmp(key, "explanation") == 0;
}

static void write_field(FILE *out, const char *key, const json_t *value)
{
    if (json_is_string(value) && is_free_text(key)) {
        write_quoted(out, json_string_value(value));
    } else if (json_is_string(value)) {
        fputs_unlocked(json_string_value(value), out);
    } else if (json_is_array(value)) {
        for (size_t i = 0; i < json_array_size(value); i++)
            fprintf(out, "%s%s", i ? " " : "", json_string_value(json_array_get(value, i)));
    } else if (!json_is_null(value)) {
        json_dumpf(value, out, JSON_ENCODE_ANY);
    }
}

static bool write_line(FILE *out, json_t *row, bool header)
{
    const char *separator = "";
    const char *key;
    json_t *value;
    json_object_foreach (row, key, value) {
        fputs_unlocked(separator, out);
        separator = ",";
        if (header)
            fputs_unlocked(key, out);
        else
            write_field(out, key, value);
    }
    bool written = row && fputs("\r\n", out) >= 0;
    json_decref(row);
    return written;
}

bool csv_write_header(FILE *out, json_t *row)
{
    return write_line(out, row, true);
}

bool csv_write_row(FILE *out, json_t *row)
{
    return write_line(out, row, false);
}
