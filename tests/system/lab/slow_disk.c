/* Preloaded into msdpd, this makes SQLite's reads and writes hang while the file $SLOW_DISK exists.
 */
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static void wait_for_disk(void)
{
    const char *path = getenv("SLOW_DISK");
    while (path && access(path, F_OK) == 0)
        usleep(20000);
}

ssize_t pread64(int fd, void *buf, size_t nbytes, off64_t offset)
{
    wait_for_disk();
    return syscall(SYS_pread64, fd, buf, nbytes, offset);
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
    wait_for_disk();
    return syscall(SYS_pwrite64, fd, buf, n, offset);
}
