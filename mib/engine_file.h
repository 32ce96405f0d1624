/*
 * The file in the state directory that keeps the SNMP engine's ID and boot count (RFC 3414 §2.2).
 *
 * It has two lines, "engine-id HEX" and "boots NUMBER". It is replaced as a whole, so a crash
 * leaves the old content or the new. These functions wait for the disk.
 */
#ifndef MIB_ENGINE_FILE_H
#define MIB_ENGINE_FILE_H

#include "core/base/snmp_status.h"

#include <stddef.h>

#define ENGINE_FILE_NAME "snmp-engine"

enum {
    ENGINE_ID_MIN_LENGTH = 5,
    ENGINE_ID_MAX_LENGTH = 32,
};

/* The zero value is none. */
struct engine_id {
    size_t length;
    uint8_t bytes[ENGINE_ID_MAX_LENGTH];
};

struct engine_identity {
    struct engine_id id;
    uint32_t boots;
};

/* These return 0 or an errno. EBADMSG is for a file that has anything but those two lines. */
int engine_file_read(const char *directory, struct engine_identity *identity);
int engine_file_write(const char *directory, const struct engine_identity *identity);

/* Reads the file's text. False if it has anything but those two lines. */
bool engine_file_parse(const char *text, struct engine_identity *identity);

bool engine_id_is(const struct engine_id *id, const uint8_t *bytes, size_t length);
void engine_id_format(const struct engine_id *id, char text[ENGINE_ID_TEXT_SIZE]);

#endif
