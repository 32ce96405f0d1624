#include "agent/daemon/net.h"

#include <errno.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define SOCKET_FLAGS (SOCK_NONBLOCK | SOCK_CLOEXEC)

static struct sockaddr_in to_sockaddr(struct endpoint endpoint)
{
    return (struct sockaddr_in){.sin_family = AF_INET,
                                .sin_port = htons(endpoint.port),
                                .sin_addr.s_addr = htonl(endpoint.address)};
}

static struct endpoint from_sockaddr(const struct sockaddr_in *address)
{
    return (struct endpoint){ntohl(address->sin_addr.s_addr), ntohs(address->sin_port)};
}

int net_abandon(int fd)
{
    int error = errno;
    if (fd >= 0)
        close(fd);
    errno = error;
    return -1;
}

/* A kernel before 5.0 lacks the option, and then all is taken to be in the default VRF. */
int net_device_of(int fd)
{
    int device = 0;
    getsockopt(fd, SOL_SOCKET, SO_BINDTOIFINDEX, &device, &(socklen_t){sizeof device});
    return device;
}

int net_inherited_device(void)
{
    int fd = socket(AF_INET, SOCK_DGRAM | SOCKET_FLAGS, 0);
    int device = fd < 0 ? NO_DEVICE : net_device_of(fd);
    net_abandon(fd);
    return device;
}

/* Since Linux 5.7 this needs no capability, unless the socket is bound to a device already. */
int net_socket(int device, int family, int type)
{
    if (device == NO_DEVICE) {
        errno = ENODEV;
        return -1;
    }
    int fd = socket(family, type | SOCKET_FLAGS, 0);
    if (fd >= 0 && device && net_device_of(fd) != device &&
        setsockopt(fd, SOL_SOCKET, SO_BINDTOIFINDEX, &device, sizeof device) != 0)
        return net_abandon(fd);
    return fd;
}

int net_bind(int device, struct endpoint local)
{
    struct sockaddr_in address = to_sockaddr(local);
    int fd = net_socket(device, AF_INET, SOCK_STREAM);
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(fd, (struct sockaddr *)&address, sizeof address) != 0)
        return net_abandon(fd);
    return fd;
}

bool net_connect(int fd, struct endpoint remote)
{
    struct sockaddr_in address = to_sockaddr(remote);
    return connect(fd, (struct sockaddr *)&address, sizeof address) == 0 || errno == EINPROGRESS;
}

static bool is_left_over(const struct sockaddr_un *address)
{
    struct stat status;
    if (lstat(address->sun_path, &status) != 0 || !S_ISSOCK(status.st_mode))
        return false;
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCKET_FLAGS, 0);
    bool refused = fd >= 0 && connect(fd, (const struct sockaddr *)address, sizeof *address) != 0 &&
                   errno == ECONNREFUSED;
    net_abandon(fd);
    return refused;
}

static struct sockaddr_un to_unix_sockaddr(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    TEXT_COPY(address.sun_path, path);
    return address;
}

bool net_make_directory(const char *directory)
{
    return mkdir(directory, 0755) == 0 && chmod(directory, 0755) == 0;
}

void net_remove_left_over(const char *path)
{
    struct sockaddr_un address = to_unix_sockaddr(path);
    if (is_left_over(&address))
        unlink(path);
}

int net_listen_unix(const char *path)
{
    struct sockaddr_un address = to_unix_sockaddr(path);
    net_remove_left_over(path);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCKET_FLAGS, 0);
    /* No one can connect before listen(), so the mode is right in time. */
    if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof address) != 0)
        return net_abandon(fd);
    if (chmod(path, 0660) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    int error = errno;
    unlink(path);
    errno = error;
    return net_abandon(fd);
}

/*
 * An accepted socket inherits its listener's key as one of its VRF, and that outranks a key of no
 * VRF. So only a key that names the VRF can replace or remove it.
 */
static bool set_key_in_vrf(int fd, struct tcp_md5sig key)
{
    key.tcpm_flags = TCP_MD5SIG_FLAG_IFINDEX;
    key.tcpm_ifindex = net_device_of(fd);
    return key.tcpm_ifindex && setsockopt(fd, IPPROTO_TCP, TCP_MD5SIG_EXT, &key, sizeof key) == 0;
}

bool net_set_key(int fd, ipv4 peer, const struct secret *secret)
{
    struct sockaddr_in address = to_sockaddr((struct endpoint){.address = peer});
    struct tcp_md5sig key = {.tcpm_keylen = secret->length};
    memcpy(&key.tcpm_addr, &address, sizeof address);
    memcpy(key.tcpm_key, secret->bytes, secret->length);
    /* Removing a key fails if there is none, or no support for any, and then all is as wanted. */
    return set_key_in_vrf(fd, key) ||
           setsockopt(fd, IPPROTO_TCP, TCP_MD5SIG, &key, sizeof key) == 0 || secret->length == 0;
}

bool net_get_connection(int fd, struct connection *connection)
{
    struct sockaddr_in local = {0};
    struct sockaddr_in remote = {0};
    if (getsockname(fd, (struct sockaddr *)&local, &(socklen_t){sizeof local}) != 0 ||
        getpeername(fd, (struct sockaddr *)&remote, &(socklen_t){sizeof remote}) != 0)
        return false;
    *connection = (struct connection){from_sockaddr(&local), from_sockaddr(&remote)};
    return true;
}

ipv4 net_source_toward(int device, ipv4 remote)
{
    struct connection connection = {0};
    int fd = net_socket(device, AF_INET, SOCK_DGRAM);
    if (fd >= 0 && net_connect(fd, (struct endpoint){remote, 9}))
        net_get_connection(fd, &connection);
    net_abandon(fd);
    return connection.local.address;
}

/* With ip_nonlocal_bind any address can be bound, but there is no route from a foreign one. */
bool net_is_local(ipv4 address)
{
    struct sockaddr_in from = to_sockaddr((struct endpoint){address, 0});
    int fd = socket(AF_INET, SOCK_DGRAM | SOCKET_FLAGS, 0);
    bool local = fd >= 0 && bind(fd, (struct sockaddr *)&from, sizeof from) == 0 &&
                 net_connect(fd, (struct endpoint){address, 9});
    net_abandon(fd);
    return local;
}

/* Left to itself, the kernel would send to a secondary address from the primary one. */
bool net_send_to_self(int fd, ipv4 address, const void *bytes, size_t size)
{
    struct sockaddr_in to = to_sockaddr((struct endpoint){address, 0});
    struct in_pktinfo from = {.ipi_spec_dst = to.sin_addr};
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof from)] = {0};
    struct msghdr message = {.msg_name = &to,
                             .msg_namelen = sizeof to,
                             .msg_iov = &(struct iovec){(void *)bytes, size},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    struct cmsghdr *option = CMSG_FIRSTHDR(&message);
    *option = (struct cmsghdr){
        .cmsg_len = CMSG_LEN(sizeof from), .cmsg_level = IPPROTO_IP, .cmsg_type = IP_PKTINFO};
    memcpy(CMSG_DATA(option), &from, sizeof from);
    return sendmsg(fd, &message, 0) >= 0;
}

void net_set_receive_buffer(int fd, int size)
{
    if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size) != 0)
        setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
}
