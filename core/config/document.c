#include "core/config/document.h"

#include "core/config/decode.h"
#include "core/config/key_lines.h"
#include "core/config/router_lines.h"

#include <string.h>

enum {
    OTHER_VRF = 1, /* these say how alike two lines are */
    SAME_VRF = 10, /* other than the default one */
    SAME_ROW = 100,
    SAME_PEER = 200,
};

static uint32_t unit_at(const struct document *document, size_t at)
{
    if (at + document->unit > document->size)
        return 0;
    const uint8_t *bytes = document->bytes + at;
    return document->unit == 1 ? *bytes : decode_utf16_unit(bytes, document->is_big_endian);
}

static size_t byte_order_mark_size(const struct document *document)
{
    if (document->unit == 2)
        return unit_at(document, 0) == 0xfeff ? 2 : 0;
    return document->size >= 3 && memcmp(document->bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

static bool is_utf8(const uint8_t *bytes, size_t size)
{
    size_t length = 1;
    for (size_t at = 0; at < size && length > 0; at += length)
        length = utf8_decode(bytes + at, size - at, &(uint32_t){0});
    return length > 0;
}

static void find_end(const struct document *document, struct document_line *line)
{
    size_t at = line->start;
    while (at < document->size && unit_at(document, at) != '\r' && unit_at(document, at) != '\n')
        at += document->unit;
    line->end = at;
    if (unit_at(document, at) == '\r')
        at += document->unit;
    line->next = at + (unit_at(document, at) == '\n' ? document->unit : 0);
}

void document_read(const struct document_line *line, struct reading *reading)
{
    read_line(&line->mode, line->text, line->indented, false, reading);
}

/* line->mode is still that of the line before. */
static void classify(struct document_line *line)
{
    if (ends_line(line->text))
        return;
    struct match match = match_setting(rows_of_mode(&line->mode), line->text, line->indented);
    line->setting = match.setting;
    line->is_of_block = match.is_of_block;
    if (!match.setting || match.setting->is_ignored)
        return;
    if (!match.is_of_block)
        line->mode = (struct edit_mode){0};
    if (match.setting->block || match.setting->parse == parse_key) {
        struct reading reading;
        document_read(line, &reading);
        line->opens_mode = reading.opens_mode;
        if (reading.opens_mode)
            line->mode = reading.mode;
    }
}

static bool fail(struct document *document, const char *failure)
{
    document->failure = failure;
    return false;
}

/* Gives each clause without a sequence number the one that it has in the configuration. */
static void number_clauses(struct document *document, const char *name)
{
    uint32_t last = 0;
    uint32_t number = 0;
    VEC_EACH (line, &document->lines) {
        if (line->mode.kind != EDIT_ROUTE_MAP || strcmp(line->mode.name, name) != 0)
            continue;
        if (line->opens_mode) {
            struct reading reading;
            document_read(line, &reading);
            number = reading.trace.has_sequence ? reading.trace.sequence : last + reading.step;
            last = number > last ? number : last;
        }
        line->mode.number = number;
    }
}

bool document_open(struct document *document, const void *bytes, size_t size)
{
    *document = (struct document){.bytes = bytes, .size = size};
    document->unit = decode_is_utf16(bytes, size, &document->is_big_endian) ? 2 : 1;
    if (size > CONFIG_MAX_BYTES)
        return fail(document, "the file is too large");
    if (size % document->unit)
        return fail(document, "the file is in UTF-16, but ends in half a character");
    document->decoded = decode_text(bytes, size, &document->failure);
    if (!document->decoded)
        return false;
    document->is_windows_1252 = document->unit == 1 && !is_utf8(bytes, size);
    struct document_line line = {.next = byte_order_mark_size(document)};
    for (char *rest = document->decoded; rest && line.next < size;) {
        line = (struct document_line){.start = line.next, .mode = line.mode};
        find_end(document, &line);
        line.whole = decode_trim_end(strsep(&rest, "\n"));
        line.text = skip_prompt(line.whole, &line.indented);
        classify(&line);
        if (document->lines.count == DOCUMENT_MAX_LINES)
            return fail(document, "the file has too many lines to be changed by typing");
        if (!VEC_ADD(&document->lines, line))
            return fail(document, "out of memory");
    }
    VEC_EACH (each, &document->lines)
        if (each->opens_mode && each->mode.kind == EDIT_ROUTE_MAP && each->mode.number == 0)
            number_clauses(document, each->mode.name);
    return true;
}

void document_close(struct document *document)
{
    VEC_EACH (line, &document->lines)
        free(line->replacement);
    VEC_FREE(&document->lines);
    free(document->insertion);
    free(document->decoded);
}

static bool is_row(const struct document_line *line, const char *keywords)
{
    return line->setting && strcmp(line->setting->keywords, keywords) == 0;
}

/* Whether the line opens a block or belongs to one. */
static bool document_in_block(const struct document_line *line)
{
    return line->mode.kind != EDIT_GLOBAL && line->setting &&
           (line->opens_mode || line->is_of_block || (line->indented && !is_row(line, "end")));
}

size_t document_after_block(const struct document *document, const struct document_line *line)
{
    size_t after = (size_t)(line - document->lines.items) + 1;
    for (size_t i = after; line->mode.kind != EDIT_GLOBAL && i < document->lines.count; i++) {
        const struct document_line *next = &document->lines.items[i];
        if (next->setting && !next->is_of_block && !next->setting->is_ignored)
            break;
        if (document_in_block(next) || (i == after && is_row(next, "exit")))
            after = i + 1;
    }
    return after;
}

static unsigned likeness(const struct document_line *line, const struct reading *reading)
{
    const struct setting *ours = reading->match.setting;
    const struct setting *theirs = line->setting;
    if (!theirs || theirs->is_ignored || line->is_of_block)
        return 0;
    bool both_take_vrf =
        starts_like_vrf_line(ours->keywords) && starts_like_vrf_line(theirs->keywords);
    if (both_take_vrf && !is_line_of_vrf(line->text, reading->trace.vrf))
        return OTHER_VRF;
    /* The order of default peers matters, so a new one goes after the others. */
    if (*reading->peer && ours->section != SECTION_RPF && theirs->section == SECTION_PEER) {
        struct reading other;
        document_read(line, &other);
        return strcmp(other.peer, reading->peer) == 0 ? SAME_PEER : SAME_ROW;
    }
    if (ours == theirs)
        return SAME_ROW;
    unsigned score = ours->section == theirs->section;
    score += both_take_vrf && *reading->trace.vrf ? SAME_VRF : 0;
    for (const char *a = ours->keywords, *b = theirs->keywords;
         abbreviation_length(a, b) || abbreviation_length(b, a);
         a = after_word(a), b = after_word(b))
        score += abbreviation_length(a, "ip") ? 0 : 2;
    return score;
}

size_t document_place_for(const struct document *document, const struct reading *reading)
{
    const struct document_line *kin = NULL;
    unsigned best = 1;
    size_t end = 0;
    VEC_EACH (line, &document->lines) {
        unsigned score = likeness(line, reading);
        if (score >= best) {
            best = score;
            kin = line;
        }
        if (*line->whole)
            end = (size_t)(line - document->lines.items) + !is_row(line, "end");
    }
    return kin ? document_after_block(document, kin) : end;
}

void document_remove(struct document *document, struct document_line *line)
{
    line->is_removed = document->has_changed = true;
}

void document_remove_block(struct document *document, const struct edit_mode *mode)
{
    VEC_EACH (line, &document->lines)
        if (document_in_block(line) && edit_mode_is_within(&line->mode, mode))
            document_remove(document, line);
}

static char *with_comment(struct document *document, const struct spelling *text,
                          const struct reading *source)
{
    struct spelling whole = *text;
    if (source->comment)
        spell(&whole, "%s", source->comment);
    char *copy = strdup(whole.text);
    if (!copy)
        fail(document, "out of memory");
    else if (strlen(copy) > CONFIG_MAX_LINE)
        fail(document, "the line is too long once it is written in full");
    document->has_changed = true;
    return copy;
}

void document_replace(struct document *document, struct document_line *line,
                      const struct spelling *text, const struct reading *source)
{
    struct reading old;
    struct spelling present = {""};
    document_read(line, &old);
    if (old.is_valid)
        spell_line(&present, &old, old.trace.count);
    if (strcmp(present.text, text->text) == 0)
        return;
    struct reading ending = *source;
    /* A line that is rewritten from its own words keeps the very bytes of its comment. */
    if (ending.comment == old.comment)
        ending.comment = NULL;
    free(line->replacement);
    line->replacement = with_comment(document, text, &ending);
    line->comment = ending.comment ? NULL : old.comment;
    line->comment_goes_above = source->trace.runs_to_end;
}

void document_insert(struct document *document, size_t index, const struct spelling *text,
                     const struct reading *source)
{
    free(document->insertion);
    document->insertion = with_comment(document, text, source);
    document->insertion_index = index;
}

void document_insert_in_block(struct document *document, const struct document_line *after,
                              const struct spelling *text, const struct reading *source)
{
    document_insert(document, (size_t)(after - document->lines.items) + 1, text, source);
    document->neighbor = after->opens_mode || source->opens_mode ? NULL : after;
    document->depth = after->mode.kind == EDIT_KEY && !source->opens_mode ? 2 : 1;
}

static void write_unit(const struct document *document, uint32_t unit, FILE *out)
{
    fputc((int)(document->is_big_endian ? unit >> 8 : unit & 0xff), out);
    fputc((int)(document->is_big_endian ? unit & 0xff : unit >> 8), out);
}

/*
 * A file may mix Windows-1252 with UTF-8. Only its letters are written, since its other bytes
 * could join a letter to look like UTF-8.
 */
static void write_text(const struct document *document, const char *text, FILE *out)
{
    for (size_t left = strlen(text); left > 0;) {
        uint32_t c = '?';
        size_t length = utf8_decode((const uint8_t *)text, left, &c);
        length += length == 0;
        if (document->unit == 2 && c > 0xffff) {
            write_unit(document, 0xd800 + ((c - 0x10000) >> 10), out);
            write_unit(document, 0xdc00 + (c & 0x3ff), out);
        } else if (document->unit == 2) {
            write_unit(document, c, out);
        } else if (document->is_windows_1252 && c >= 0xc0 && c <= 0xff) {
            fputc((int)c, out);
        } else {
            fwrite(text, 1, length, out);
        }
        text += length;
        left -= length;
    }
}

static void copy_bytes(const struct document *document, size_t start, size_t end, FILE *out)
{
    if (end > start)
        fwrite(document->bytes + start, 1, end - start, out);
}

/* As the file's first line ends. */
static void write_ending(const struct document *document, FILE *out)
{
    const struct document_line *first = document->lines.items;
    if (document->lines.count > 0 && first->next > first->end)
        copy_bytes(document, first->end, first->next, out);
    else
        write_text(document, "\n", out);
}

static bool is_blank_at(const struct document *document, size_t at)
{
    return unit_at(document, at) == ' ' || unit_at(document, at) == '\t';
}

static void copy_indentation(const struct document *document, const struct document_line *line,
                             FILE *out)
{
    size_t end = line->start;
    while (is_blank_at(document, end))
        end += document->unit;
    copy_bytes(document, line->start, end, out);
}

/* Decoding keeps each `!` and `#`, so counting them finds the comment among the bytes. */
static size_t find_comment(const struct document *document, const struct document_line *line)
{
    size_t earlier = 0;
    for (const char *c = line->whole; c < line->comment; c++)
        earlier += *c == *line->comment;
    size_t at = line->start;
    while (at < line->end && (unit_at(document, at) != (uint8_t)*line->comment || earlier-- > 0))
        at += document->unit;
    return at;
}

static void write_replacement(const struct document *document, const struct document_line *line,
                              FILE *out)
{
    size_t comment = line->comment ? find_comment(document, line) : line->end;
    if (line->comment && line->comment_goes_above) {
        copy_indentation(document, line, out);
        copy_bytes(document, comment, line->end, out);
        write_ending(document, out);
        comment = line->end;
    }
    copy_indentation(document, line, out);
    write_text(document, line->replacement, out);
    if (comment < line->end && !is_blank_at(document, comment - document->unit))
        write_text(document, " ", out);
    while (comment < line->end && is_blank_at(document, comment - document->unit))
        comment -= document->unit;
    copy_bytes(document, comment, line->next, out);
}

static void write_insertion(const struct document *document, FILE *out)
{
    size_t index = document->insertion_index;
    if (index > 0 && document->lines.items[index - 1].next == document->lines.items[index - 1].end)
        write_ending(document, out);
    if (document->neighbor)
        copy_indentation(document, document->neighbor, out);
    for (unsigned i = 0; !document->neighbor && i < document->depth; i++)
        write_text(document, " ", out);
    write_text(document, document->insertion, out);
    write_ending(document, out);
}

char *document_write(struct document *document, size_t *size)
{
    char *bytes = NULL;
    FILE *out = open_memstream(&bytes, size);
    if (!out) {
        fail(document, "out of memory");
        return NULL;
    }
    copy_bytes(document, 0, byte_order_mark_size(document), out);
    VEC_EACH (line, &document->lines) {
        if (document->insertion && line == &document->lines.items[document->insertion_index])
            write_insertion(document, out);
        if (line->replacement)
            write_replacement(document, line, out);
        else if (!line->is_removed)
            copy_bytes(document, line->start, line->next, out);
    }
    if (document->insertion && document->insertion_index == document->lines.count)
        write_insertion(document, out);
    bool failed = ferror(out);
    if (fclose(out) == 0 && !failed && bytes)
        return bytes;
    free(bytes);
    fail(document, "out of memory");
    return NULL;
}
