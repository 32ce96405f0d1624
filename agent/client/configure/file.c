#include "agent/client/configure/file.h"

#include "agent/client/configure/attributes.h"
#include "agent/client/errors.h"
#include "core/config/config.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum {
    TRIES_PER_SECOND = 50,
    LOCK_SECONDS = 60,
};

static int open_to_read(const char *path)
{
    return open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
}

static bool read_descriptor(int fd, file_contents *text)
{
    int copy = dup(fd);
    FILE *stream = copy < 0 ? NULL : fdopen(copy, "rb");
    text->count = 0;
    bool is_read = stream && file_read_all(stream, CONFIG_MAX_BYTES, text);
    int error = is_read ? EFBIG : errno;
    if (stream)
        fclose(stream);
    else if (copy >= 0)
        close(copy);
    errno = error;
    return is_read && text->count <= CONFIG_MAX_BYTES;
}

bool file_read(const char *path, file_contents *text)
{
    int fd = open_to_read(path);
    if (fd < 0)
        return false;
    bool is_read = read_descriptor(fd, text);
    close(fd);
    return is_read;
}

bool texts_equal(const file_contents *a, const file_contents *b)
{
    return a->count == b->count && (a->count == 0 || memcmp(a->items, b->items, a->count) == 0);
}

static bool file_holds(const char *path, const file_contents *text)
{
    file_contents present = {0};
    bool holds = file_read(path, &present) && texts_equal(&present, text);
    VEC_FREE(&present);
    return holds;
}

static bool is_named(int fd, const char *path)
{
    struct stat opened;
    struct stat named;
    return fstat(fd, &opened) == 0 && lstat(path, &named) == 0 && opened.st_dev == named.st_dev &&
           opened.st_ino == named.st_ino;
}

void file_check_writable(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || faccessat(AT_FDCWD, path, R_OK | W_OK, AT_EACCESS) != 0)
        quit(EXIT_FAILURE, "cannot change %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        quit(EXIT_FAILURE, "cannot change %s: it is not a regular file", path);
}

/* The holder of the lock may replace the file, and an editor removes it for a moment as it saves.
 */
static int open_locked(const char *path)
{
    for (int tries = 0; tries < LOCK_SECONDS * TRIES_PER_SECOND; tries++) {
        int fd = open(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
        if (fd < 0 && (errno != ENOENT || tries >= TRIES_PER_SECOND))
            quit(EXIT_FAILURE, "cannot change %s: %s", path, strerror(errno));
        if (fd >= 0) {
            bool is_locked = flock(fd, LOCK_EX | LOCK_NB) == 0;
            if (!is_locked && errno != EWOULDBLOCK)
                quit(EXIT_FAILURE, "cannot lock %s: %s", path, strerror(errno));
            if (is_locked && is_named(fd, path))
                return fd;
            close(fd);
        }
        if (tries == 2 * TRIES_PER_SECOND)
            complain("waiting for another program that has locked %s", path);
        nanosleep(&(struct timespec){.tv_nsec = 1000000000 / TRIES_PER_SECOND}, NULL);
    }
    quit(EXIT_FAILURE, "another program has locked %s for %d s; nothing was changed", path,
         LOCK_SECONDS);
}

static void open_directory(struct locked_file *file)
{
    const char *path = file->path;
    const char *name = strrchr(path, '/') + 1;
    int length = (int)(name - path);
    if (snprintf(file->rollback_path, PATH_MAX, "%s.rollback", path) >= PATH_MAX)
        quit(EXIT_FAILURE, "the file's path is too long");
    snprintf(file->new_path, PATH_MAX, "%.*s.%s.new", length, path, name);
    snprintf(file->old_path, PATH_MAX, "%.*s.%s.old", length, path, name);
    char directory[PATH_MAX];
    snprintf(directory, sizeof directory, "%.*s", length, path);
    file->directory = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (file->directory < 0)
        quit(EXIT_FAILURE, "cannot open %s: %s", directory, strerror(errno));
}

void file_lock(struct locked_file *file, const char *path)
{
    *file = (struct locked_file){.path = path, .fd = open_locked(path), .new_fd = -1};
    file_check_writable(path);
    open_directory(file);
    unlink(file->new_path);
    if (is_named(file->fd, file->old_path))
        unlink(file->old_path);
    else
        rename(file->old_path, file->rollback_path);
    struct stat status;
    if (fstat(file->fd, &status) != 0 || !read_descriptor(file->fd, &file->text))
        quit(EXIT_FAILURE, "cannot read %s: %s", path, strerror(errno));
    if (status.st_nlink > 1)
        quit(EXIT_FAILURE, "cannot change %s: its other hard links would keep the old text", path);
}

void file_read_rollback(const struct locked_file *file, file_contents *text)
{
    struct stat copy;
    struct stat original;
    int fd = open_to_read(file->rollback_path);
    if (fd < 0 && errno == ENOENT)
        quit(EXIT_FAILURE, "there is no earlier configuration to roll back to");
    if (fd < 0 || fstat(fd, &copy) != 0 || fstat(file->fd, &original) != 0 ||
        !read_descriptor(fd, text))
        quit(EXIT_FAILURE, "cannot read %s: %s", file->rollback_path, strerror(errno));
    if (copy.st_uid != original.st_uid && copy.st_uid != 0)
        quit(EXIT_FAILURE, "%s has another owner than the configuration, so it is not trusted",
             file->rollback_path);
    close(fd);
}

static _Noreturn void give_up(const struct locked_file *file, const char *action)
{
    int error = errno;
    unlink(file->new_path);
    quit(EXIT_FAILURE, "cannot %s %s: %s%s; nothing was changed", action, file->path,
         strerror(error), error == EBUSY ? " (mount its directory, not the file alone)" : "");
}

static void write_new(struct locked_file *file, const file_contents *text)
{
    file->new_fd = open(file->new_path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file->new_fd < 0 || flock(file->new_fd, LOCK_EX | LOCK_NB) != 0)
        give_up(file, "create a file in the directory of");
    for (size_t done = 0; done < text->count;) {
        ssize_t size = write(file->new_fd, text->items + done, text->count - done);
        if (size < 0)
            give_up(file, "write");
        done += (size_t)size;
    }
    const char *failed = attributes_copy(file->fd, file->new_fd);
    if (failed)
        give_up(file, failed);
    if (fsync(file->new_fd) != 0)
        give_up(file, "write");
}

/* Returns where the old file is now. NFS cannot exchange two names. */
static const char *swap_in(const struct locked_file *file)
{
    if (renameat2(AT_FDCWD, file->new_path, AT_FDCWD, file->path, RENAME_EXCHANGE) == 0)
        return rename(file->new_path, file->old_path) == 0 ? file->old_path : file->new_path;
    if ((errno != EINVAL && errno != ENOSYS) || link(file->path, file->old_path) != 0)
        give_up(file, "replace");
    if (rename(file->new_path, file->path) != 0) {
        int error = errno;
        unlink(file->old_path);
        errno = error;
        give_up(file, "replace");
    }
    return file->old_path;
}

static void swap_back(const struct locked_file *file, const char *old)
{
    if (rename(old, file->path) != 0)
        quit(EXIT_FAILURE, "cannot put %s back: %s; its earlier text is in %s", file->path,
             strerror(errno), old);
    fsync(file->directory);
}

bool file_replace(struct locked_file *file, const file_contents *text)
{
    write_new(file, text);
    if (!is_named(file->fd, file->path) || !file_holds(file->path, &file->text)) {
        unlink(file->new_path);
        return false;
    }
    const char *old = swap_in(file);
    if (old != file->old_path || fsync(file->directory) != 0) {
        int error = errno;
        swap_back(file, old);
        errno = error;
        give_up(file, "replace");
    }
    if (file_holds(old, &file->text))
        return true;
    swap_back(file, old);
    return false;
}

void file_keep(const struct locked_file *file)
{
    if (rename(file->old_path, file->rollback_path) != 0 || fsync(file->directory) != 0)
        complain("the change is made, but %s cannot be kept for a rollback: %s",
                 file->rollback_path, strerror(errno));
}

void file_put_back(const struct locked_file *file, const file_contents *text)
{
    if (file_holds(file->path, text)) {
        swap_back(file, file->old_path);
        return;
    }
    rename(file->old_path, file->rollback_path);
    quit(EXIT_FAILURE,
         "someone else has saved %s meanwhile, so it is not put back; its earlier text is in %s",
         file->path, file->rollback_path);
}

void file_unlock(struct locked_file *file)
{
    if (file->new_fd >= 0)
        close(file->new_fd);
    close(file->fd);
    close(file->directory);
    VEC_FREE(&file->text);
}
