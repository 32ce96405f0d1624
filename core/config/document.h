/*
 * A configuration file as lines, each with its bytes, its decoded text and its place among the
 * blocks. Changes are first noted and then written all at once, so a line's index never moves.
 * Private to core/config.
 */
#ifndef CORE_CONFIG_DOCUMENT_H
#define CORE_CONFIG_DOCUMENT_H

#include "core/config/reading.h"

enum {
    DOCUMENT_MAX_LINES = 2000000
};

struct document_line {
    size_t start; /* these three are offsets in the bytes */
    size_t end;   /* before the line ending */
    size_t next;
    const char *whole; /* decoded */
    const char *text;  /* the same without its indentation and prompt */
    bool indented;
    const struct setting *setting; /* NULL for a comment, an empty line or an unknown one */
    bool is_of_block;
    bool opens_mode;
    struct edit_mode mode; /* that it opens, or else that it is in */

    bool is_removed;
    char *replacement;   /* or NULL */
    const char *comment; /* in `text`: what the replacement keeps, or NULL */
    bool comment_goes_above;
};

struct document {
    const uint8_t *bytes;
    size_t size;
    char *decoded;
    size_t unit; /* 2 bytes in UTF-16, else 1 */
    bool is_big_endian;
    bool is_windows_1252;
    VEC(struct document_line) lines;

    char *insertion;                      /* a line, or NULL */
    size_t insertion_index;               /* of the line that it goes before */
    const struct document_line *neighbor; /* whose indentation it takes, or NULL */
    unsigned depth;                       /* else its indentation */
    bool has_changed;
    const char *failure; /* why it could not be read or changed, or NULL */
};

/* Close it even if this fails. */
bool document_open(struct document *document, const void *bytes, size_t size);
void document_close(struct document *document);
/* The bytes with the changes, to be freed. NULL on failure. */
char *document_write(struct document *document, size_t *size);

void document_read(const struct document_line *line, struct reading *reading);

/* The index at which a global line can follow this line without splitting its block. */
size_t document_after_block(const struct document *document, const struct document_line *line);
/* The index for a new global line, which is after the lines that are most like it. */
size_t document_place_for(const struct document *document, const struct reading *reading);

void document_remove(struct document *document, struct document_line *line);
void document_remove_block(struct document *document, const struct edit_mode *mode);
/*
 * Keeps the line's indentation, and its comment unless the new text has one. `source` is the
 * reading whose words end the new text.
 */
void document_replace(struct document *document, struct document_line *line,
                      const struct spelling *text, const struct reading *source);
/* Only one line can be inserted. */
void document_insert(struct document *document, size_t index, const struct spelling *text,
                     const struct reading *source);
/* The same for a line of a block, which goes right after another one of it, or its first line. */
void document_insert_in_block(struct document *document, const struct document_line *after,
                              const struct spelling *text, const struct reading *source);

#endif
