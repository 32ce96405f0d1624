#include "agent/client/configure/attributes.h"

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#define ACL_ATTRIBUTE "system.posix_acl_access"

static bool copy_attribute(int from, int to, const char *name)
{
    static char wanted[XATTR_SIZE_MAX];
    static char present[XATTR_SIZE_MAX];
    /* The kernel derives these two from the contents. */
    if (strcmp(name, "security.ima") == 0 || strcmp(name, "security.evm") == 0)
        return true;
    ssize_t size = fgetxattr(from, name, wanted, sizeof wanted);
    if (size < 0)
        return false;
    /* A security label is often right already, and we may lack the right to set it. */
    return (fgetxattr(to, name, present, sizeof present) == size &&
            memcmp(wanted, present, (size_t)size) == 0) ||
           fsetxattr(to, name, wanted, (size_t)size, 0) == 0;
}

static bool copy_extended(int from, int to)
{
    static char names[XATTR_LIST_MAX];
    ssize_t size = flistxattr(from, names, sizeof names);
    if (size < 0)
        return errno == ENOTSUP;
    /* The new file may have inherited an ACL from the directory. */
    if (fgetxattr(to, ACL_ATTRIBUTE, NULL, 0) >= 0 && fremovexattr(to, ACL_ATTRIBUTE) != 0)
        return false;
    for (const char *name = names; name < names + size; name += strlen(name) + 1)
        if (!copy_attribute(from, to, name))
            return false;
    return true;
}

const char *attributes_copy(int from, int to)
{
    struct stat status;
    if (fstat(from, &status) != 0 || fchown(to, status.st_uid, status.st_gid) != 0)
        return "keep the owner and group of";
    if (!copy_extended(from, to))
        return "keep the ACL and extended attributes of";
    return fchmod(to, status.st_mode & ALLPERMS) == 0 ? NULL : "keep the mode of";
}
