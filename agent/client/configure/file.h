/*
 * Replaces the configuration file, so that at every moment it is whole, and either old or new.
 *
 * The new text is written to .NAME.new in the same directory, and then exchanged with the file.
 * The old file waits as .NAME.old, from where it is put back or becomes NAME.rollback. Both are
 * renames, so a full disk cannot prevent them. The next writer tidies up after one that was killed.
 *
 * msdpctls exclude each other by flock() on the file; a new file is locked before it gets the
 * name. An editor takes no lock, so its writes are found by comparing the text.
 */
#ifndef AGENT_CLIENT_CONFIGURE_FILE_H
#define AGENT_CLIENT_CONFIGURE_FILE_H

#include "agent/common/read_file.h"

#include <limits.h>

struct locked_file {
    const char *path;
    char new_path[PATH_MAX];
    char old_path[PATH_MAX];
    char rollback_path[PATH_MAX];
    int directory;
    int fd;
    int new_fd; /* or -1 */
    file_contents text;
};

/* Replaces *text. False, with errno set, if the file cannot be read whole. */
bool file_read(const char *path, file_contents *text);
bool texts_equal(const file_contents *a, const file_contents *b);

/* These end the process if they fail, and the file is then as it was. */

void file_check_writable(const char *path);
/* Waits for the lock, and reads the text. The path must have no symbolic link. */
void file_lock(struct locked_file *file, const char *path);
void file_read_rollback(const struct locked_file *file, file_contents *text);
/* False, with nothing changed, if someone else has written the file since it was locked. */
bool file_replace(struct locked_file *file, const file_contents *text);

/* After file_replace(), one of these two must follow. */

void file_keep(const struct locked_file *file);
/* `text` is what was written. Ends the process if it cannot, or if the file has another text. */
void file_put_back(const struct locked_file *file, const file_contents *text);

void file_unlock(struct locked_file *file);

#endif
