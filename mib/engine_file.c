#include "mib/engine_file.h"

#include "core/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define NEW_FILE_NAME ENGINE_FILE_NAME ".new"

enum {
    FILE_SIZE = 256,
    MAX_BOOTS = INT32_MAX - 2, /* at INT32_MAX an engine must refuse every request */
};

bool engine_id_is(const struct engine_id *id, const uint8_t *bytes, size_t length)
{
    return length > 0 && id->length == length && memcmp(id->bytes, bytes, length) == 0;
}

void engine_id_format(const struct engine_id *id, char text[ENGINE_ID_TEXT_SIZE])
{
    *text = '\0';
    for (size_t i = 0; i < id->length; i++)
        snprintf(text + 2 * i, 3, "%02x", id->bytes[i]);
}

bool engine_file_parse(const char *text, struct engine_identity *identity)
{
    char hex[ENGINE_ID_TEXT_SIZE];
    char boots[12];
    char more;
    if (sscanf(text, "engine-id %64[0-9a-fA-F] boots %11s %c", hex, boots, &more) != 2 ||
        strlen(hex) % 2 != 0 || !text_to_number(boots, 0, MAX_BOOTS, &identity->boots))
        return false;
    identity->id.length = strlen(hex) / 2;
    for (size_t i = 0; i < identity->id.length; i++)
        identity->id.bytes[i] = (uint8_t)strtoul((char[]){hex[2 * i], hex[2 * i + 1], 0}, NULL, 16);
    return identity->id.length >= ENGINE_ID_MIN_LENGTH;
}

/* Closes the descriptor, if it is one. Returns the errno of what has just failed, or 0. */
static int finish(int fd, bool succeeded)
{
    int error = succeeded ? 0 : errno;
    if (fd >= 0)
        close(fd);
    return error;
}

static int read_in(int directory, struct engine_identity *identity)
{
    char text[FILE_SIZE] = "";
    int fd = openat(directory, ENGINE_FILE_NAME, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    int error = finish(fd, fd >= 0 && read(fd, text, sizeof text - 1) >= 0);
    return error ? error : engine_file_parse(text, identity) ? 0 : EBADMSG;
}

static int write_in(int directory, const struct engine_identity *identity)
{
    char hex[ENGINE_ID_TEXT_SIZE];
    engine_id_format(&identity->id, hex);
    unlinkat(directory, NEW_FILE_NAME, 0);
    int fd = openat(directory, NEW_FILE_NAME, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    return finish(fd, fd >= 0 &&
                          dprintf(fd, "engine-id %s\nboots %u\n", hex, identity->boots) > 0 &&
                          fsync(fd) == 0 &&
                          renameat(directory, NEW_FILE_NAME, directory, ENGINE_FILE_NAME) == 0 &&
                          fsync(directory) == 0);
}

int engine_file_read(const char *directory, struct engine_identity *identity)
{
    int fd = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return errno;
    int error = read_in(fd, identity);
    close(fd);
    return error;
}

int engine_file_write(const char *directory, const struct engine_identity *identity)
{
    if (mkdir(directory, 0700) != 0 && errno != EEXIST)
        return errno;
    int fd = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return errno;
    int error = write_in(fd, identity);
    close(fd);
    return error;
}
