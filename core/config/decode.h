/*
 * Turns a text file, as editors and terminals save it, into plain UTF-8.
 *
 * It does without iconv, whose converters glibc loads from disk: core/ does no I/O, and the editor
 * needs the file's own bytes, so its callers cannot convert them first. A test holds it to iconv.
 */
#ifndef CORE_CONFIG_DECODE_H
#define CORE_CONFIG_DECODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Stands in the result for a NUL, another control character or a broken UTF-16 unit. */
#define DECODE_BAD_CHARACTER '\x01'
#define DECODE_ESCAPE '\x1b'

/*
 * Reads UTF-16 (by its byte-order mark or its zero bytes), UTF-8, and Windows-1252 for bytes that
 * are not UTF-8. In the result every line ends in '\n' or the final '\0', every kind of space is
 * ' ', and invisible marks are gone. The caller frees it. On failure the result is NULL, and
 * *failure says why.
 */
char *decode_text(const uint8_t *bytes, size_t size, const char **failure);

/* The same, but backspace, carriage return and escape stay as they are. */
char *decode_terminal_log(const uint8_t *bytes, size_t size, const char **failure);

/* Whether decode_text() reads these bytes as UTF-16. */
bool decode_is_utf16(const uint8_t *bytes, size_t size, bool *is_big_endian);

/* The value of the two bytes here. */
uint32_t decode_utf16_unit(const uint8_t *bytes, bool is_big_endian);

/* Cuts the spaces off the end of a decoded line, and returns the line. */
char *decode_trim_end(char *line);

#endif
