#include "agent/daemon/tcp_listener.h"

#include "agent/daemon/net.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <string.h>

typedef bool address_relation(struct tcp_address a, struct tcp_address b);

static bool any_socket(const int *fds, size_t count, address_relation *relates,
                       struct tcp_address to)
{
    for (size_t i = 0; i < count; i++)
        if (relates(tcp_address_of_socket(fds[i]), to))
            return true;
    return false;
}

static bool lies_within(struct tcp_address inner, struct tcp_address outer)
{
    return tcp_address_covers(outer, inner);
}

static bool set_option(int fd, int level, int name, int value)
{
    return setsockopt(fd, level, name, &value, sizeof value) == 0;
}

/* A listener that is being opened, and ours that may be in its way. */
struct opening {
    const struct listener_scope *scope;
    struct tcp_address address;
    const int *old;
    size_t old_count;
};

/* Sockets on two devices never conflict, but one on a device and one on none may. */
static bool is_rival(const struct opening *opening, const struct vrf_listener *other)
{
    return !other->device != !opening->scope->device &&
           (tcp_address_covers(other->address, opening->address) ||
            tcp_address_covers(opening->address, other->address));
}

static bool overlaps_old(const struct opening *opening, address_relation *relates)
{
    return any_socket(opening->old, opening->old_count, relates, opening->address);
}

/*
 * Two listeners may overlap while both have SO_REUSEPORT. It must not stay, or the kernel would
 * take the first that matches instead of the best. Keeps errno.
 */
static void allow_overlap(const struct opening *opening, int fd, bool allowed)
{
    int error = errno;
    bool any = overlaps_old(opening, lies_within) || overlaps_old(opening, tcp_address_covers);
    for (size_t i = 0; any && i < opening->old_count; i++)
        set_option(opening->old[i], SOL_SOCKET, SO_REUSEPORT, allowed);
    for (const struct vrf_listener *other = LIST_FIRST(opening->scope->others); other;
         other = LIST_NEXT(other, entry))
        if (is_rival(opening, other)) {
            set_option(other->fd, SOL_SOCKET, SO_REUSEPORT, allowed);
            any = true;
        }
    if (any)
        set_option(fd, SOL_SOCKET, SO_REUSEPORT, allowed);
    errno = error;
}

static bool is_ours(const struct opening *opening, struct tcp_address address)
{
    for (const struct vrf_listener *other = LIST_FIRST(opening->scope->others); other;
         other = LIST_NEXT(other, entry))
        if (other->device != opening->scope->device && tcp_address_equal(other->address, address))
            return true;
    return any_socket(opening->old, opening->old_count, tcp_address_equal, address);
}

/* A row of /proc/net/tcp or tcp6, which has addresses as 32-bit words in the host's byte order. */
static bool parse_listener(const char *row, struct tcp_address *address)
{
    char ip[33];
    char port[5];
    char state[3];
    if (sscanf(row, "%*s %32[0-9A-F]:%4s %*s %2s", ip, port, state) != 3 ||
        strtoul(state, NULL, 16) != TCP_LISTEN)
        return false;
    *address = tcp_address_of_ipv4((struct endpoint){0, (uint16_t)strtoul(port, NULL, 16)});
    for (size_t word = 4, end = strlen(ip); end >= 8; end -= 8) {
        ip[end] = '\0';
        address->ip.s6_addr32[--word] = (uint32_t)strtoul(ip + end - 8, NULL, 16);
    }
    return true;
}

/*
 * Another process of our user may have SO_REUSEPORT too, and the kernel would then let us overlap
 * it as well. False with errno if one listens within the address, or if that cannot be told for
 * lack of memory or descriptors.
 */
static bool is_ours_alone(const char *table, const struct opening *opening)
{
    FILE *file = fopen(table, "re");
    if (!file)
        return errno == ENOENT || errno == EACCES;
    char row[256];
    struct tcp_address other;
    bool taken = false;
    bool has_rows = fgets(row, sizeof row, file); /* the heading; then listeners come first */
    while (has_rows && !taken && fgets(row, sizeof row, file) && parse_listener(row, &other))
        taken = tcp_address_covers(opening->address, other) && !is_ours(opening, other);
    fclose(file);
    errno = EADDRINUSE;
    return !taken;
}

int tcp_listener_prepare_in(const struct listener_scope *scope, struct tcp_address address,
                            const int *old, size_t old_count)
{
    const struct opening opening = {scope, address, old, old_count};
    if (overlaps_old(&opening, lies_within) &&
        !(is_ours_alone("/proc/net/tcp", &opening) && is_ours_alone("/proc/net/tcp6", &opening)))
        return -1;

    struct sockaddr_storage storage;
    socklen_t length = tcp_address_to_sockaddr(address, &storage);
    int fd = net_socket(scope->device, storage.ss_family, SOCK_STREAM);
    if (fd < 0 || !set_option(fd, SOL_SOCKET, SO_REUSEADDR, true) ||
        (storage.ss_family == AF_INET6 && !set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, false)))
        return net_abandon(fd);
    if (scope->tune)
        scope->tune(fd);
    /* The more specific listener gets the connections, so a narrower one must not listen yet. */
    bool narrows = overlaps_old(&opening, tcp_address_covers);
    allow_overlap(&opening, fd, true);
    bool opened = bind(fd, (struct sockaddr *)&storage, length) == 0 &&
                  (narrows || listen(fd, SOMAXCONN) == 0);
    allow_overlap(&opening, fd, false);
    return opened ? fd : net_abandon(fd);
}

bool tcp_listener_commit_in(const struct listener_scope *scope, int fd, const int *old,
                            size_t old_count)
{
    const struct opening opening = {scope, tcp_address_of_socket(fd), old, old_count};
    if (!overlaps_old(&opening, tcp_address_covers))
        return true;
    allow_overlap(&opening, fd, true);
    bool listening = listen(fd, SOMAXCONN) == 0;
    allow_overlap(&opening, fd, false);
    return listening;
}

static const struct vrf_listeners no_listeners;
static const struct listener_scope whole_process = {.others = &no_listeners};

int tcp_listener_prepare(struct tcp_address address, const int *old, size_t old_count)
{
    return tcp_listener_prepare_in(&whole_process, address, old, old_count);
}

bool tcp_listener_commit(int fd, const int *old, size_t old_count)
{
    return tcp_listener_commit_in(&whole_process, fd, old, old_count);
}
