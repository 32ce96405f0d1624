#include "agent/daemon/pim/pim_socket.h"

#include "agent/daemon/net.h"
#include "agent/daemon/pim/data_socket.h"
#include "agent/daemon/pim/mroutes.h"
#include "core/speaker/pim.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

enum {
    PACKETS_PER_TURN = 64,
    SOCKET_BUFFER_SIZE = 1 << 20,
};

struct pim_socket {
    struct context *context;
    struct kernel_watch *kernel_watch;
    struct timer timer;
    struct event *raw; /* these four are NULL while closed */
    struct event *packet;
    struct data_socket *data;
    struct mroute_watch *mroutes;
    int send_error;
};

struct arrival {
    struct cursor packet;
    struct sockaddr_ll from; /* for the packet socket */
    int interface;
    bool is_tagged; /* for a VLAN */
};

/* False if none is waiting. */
static bool receive(int fd, uint8_t *buffer, struct arrival *arrival)
{
    union {
        struct in_pktinfo raw;
        struct tpacket_auxdata link;
    } details = {0};
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof details)];
    *arrival = (struct arrival){0};
    struct msghdr message = {.msg_name = &arrival->from,
                             .msg_namelen = sizeof arrival->from,
                             .msg_iov = &(struct iovec){buffer, UINT16_MAX},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    ssize_t size = recvmsg(fd, &message, 0);
    const struct cmsghdr *header = size < 0 ? NULL : CMSG_FIRSTHDR(&message);
    if (!header)
        return false;
    memcpy(&details, CMSG_DATA(header), header->cmsg_len - CMSG_LEN(0));
    bool is_raw = arrival->from.sll_family != AF_PACKET;
    arrival->packet = cursor_over(buffer, (size_t)size);
    arrival->interface = is_raw ? details.raw.ipi_ifindex : arrival->from.sll_ifindex;
    arrival->is_tagged = !is_raw && details.link.tp_vlan_tci & VLAN_ID_MASK;
    return true;
}

/*
 * Both sockets get the packets of all VRFs. The packet socket also sees each one on the trunk or
 * the bridge port below its interface, where its VRF cannot be told.
 */
static bool is_of_our_vrf(const struct interfaces *interfaces, const struct arrival *arrival)
{
    if (!interfaces_is_default_link(interfaces, arrival->interface))
        return false;
    return !interfaces->has_vrfs || arrival->from.sll_family != AF_PACKET ||
           (!arrival->is_tagged && interfaces_link(interfaces, arrival->interface)->has_address);
}

static void on_packets(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct pim_socket *pim_socket = argument;
    struct context *context = pim_socket->context;
    kernel_watch_catch_up(pim_socket->kernel_watch);
    struct arrival arrival;
    for (int i = 0; i < PACKETS_PER_TURN && receive(fd, context->buffer, &arrival); i++) {
        if (!is_of_our_vrf(context->interfaces, &arrival))
            continue;
        msdp_time now = context_lock(context);
        if (arrival.from.sll_family != AF_PACKET)
            speaker_pim_delivered(context->speaker, arrival.packet, now);
        else if (arrival.from.sll_pkttype != PACKET_OTHERHOST)
            speaker_pim_overheard(context->speaker, (uint32_t)arrival.interface, arrival.packet,
                                  now);
        context_unlock(context);
    }
    context_flush(context);
}

/* It must see the RP's own Hellos going out, and IGMP reports, which only a router is given. */
static int open_packet_socket(void)
{
    struct sock_filter code[] = {
        BPF_STMT(BPF_LD | BPF_H | BPF_ABS, (uint32_t)(SKF_AD_OFF + SKF_AD_PROTOCOL)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETH_P_IP, 0, 6),
        BPF_STMT(BPF_LD | BPF_B | BPF_ABS, 9), /* the protocol */
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, IPPROTO_IGMP, 3, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, IPPROTO_PIM, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 16), /* the destination */
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, IPV4(224, 0, 0, 13), 0, 1),
        BPF_STMT(BPF_RET | BPF_K, UINT16_MAX),
        BPF_STMT(BPF_RET | BPF_K, 0),
    };
    struct sock_fprog program = {COUNT_OF(code), code};
    struct sockaddr_ll everything = {.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL)};
    int fd = socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof program) != 0 ||
        setsockopt(fd, SOL_PACKET, PACKET_AUXDATA, &(int){1}, sizeof(int)) != 0 ||
        bind(fd, (struct sockaddr *)&everything, sizeof everything) != 0)
        return net_abandon(fd);
    return fd;
}

static int open_raw(void)
{
    int fd = socket(AF_INET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_PIM);
    if (fd >= 0 && setsockopt(fd, IPPROTO_IP, IP_PKTINFO, &(int){1}, sizeof(int)) != 0)
        return net_abandon(fd);
    return fd;
}

static void close_socket(struct event **event)
{
    watch_close(*event);
    *event = NULL;
}

/* Returns an errno, or 0. */
static int keep_open(struct pim_socket *pim_socket, struct event **event, int (*open_socket)(void))
{
    if (*event)
        return 0;
    int fd = open_socket();
    if (fd < 0)
        return errno;
    net_set_receive_buffer(fd, SOCKET_BUFFER_SIZE);
    *event = watch_new(pim_socket->context->base, fd, on_packets, pim_socket);
    return *event ? 0 : ENOMEM;
}

/* Returns an errno, or 0. */
static int keep_data_socket_current(struct pim_socket *pim_socket)
{
    if (!pim_socket->data)
        pim_socket->data = data_socket_new(pim_socket->context);
    return pim_socket->data && data_socket_update(pim_socket->data) ? 0 : errno;
}

static void close_sockets(struct pim_socket *pim_socket)
{
    close_socket(&pim_socket->raw);
    close_socket(&pim_socket->packet);
    data_socket_free(pim_socket->data);
    pim_socket->data = NULL;
}

static void add_problem(char problems[PIM_PROBLEM_SIZE], const char *first, const char *second)
{
    size_t used = strlen(problems);
    snprintf(problems + used, PIM_PROBLEM_SIZE - used, "%s%s%s", used ? "; " : "", first, second);
}

static void check_sockets(struct pim_socket *pim_socket, char *problems)
{
    ipv4 rp = pim_socket->context->config->pim_rp.value;
    if (!rp) {
        close_sockets(pim_socket);
        return;
    }
    int raw_error = keep_open(pim_socket, &pim_socket->raw, open_raw);
    int packet_error = keep_open(pim_socket, &pim_socket->packet, open_packet_socket);
    int data_error = keep_data_socket_current(pim_socket);
    if (raw_error == EPERM || raw_error == EACCES)
        add_problem(problems, "msdpd lacks CAP_NET_RAW", "");
    else if (raw_error || packet_error)
        add_problem(problems,
                    raw_error ? "cannot open a raw socket: " : "cannot open a packet socket: ",
                    strerror(raw_error ? raw_error : packet_error));
    else if (data_error)
        add_problem(problems, "cannot watch for first packets: ", strerror(data_error));
    if (!net_is_local(rp))
        add_problem(problems, "this host does not have the address ", IPV4_TEXT(rp));
    else if (pim_socket->send_error)
        add_problem(problems, "cannot send Registers: ", strerror(pim_socket->send_error));
}

static bool is_daemon_running(void)
{
    FILE *file = fopen("/proc/sys/net/ipv4/conf/all/mc_forwarding", "re");
    bool running = !file || fgetc(file) != '0';
    if (file)
        fclose(file);
    return running;
}

static void check_table(struct pim_socket *pim_socket, char *problems)
{
    if (access("/proc/net/ip_mr_cache", F_OK) != 0) {
        add_problem(problems, "the kernel lacks multicast routing (CONFIG_IP_MROUTE)", "");
        return;
    }
    if (!pim_socket->mroutes)
        pim_socket->mroutes = mroute_watch_new(pim_socket->context);
    if (!pim_socket->mroutes)
        add_problem(problems, "cannot read the multicast table: ", strerror(errno));
    if (!is_daemon_running())
        add_problem(problems, "no multicast routing daemon is running", "");
}

void pim_socket_update(struct pim_socket *pim_socket)
{
    struct context *context = pim_socket->context;
    char problems[PIM_PROBLEM_SIZE] = "";
    check_sockets(pim_socket, problems);
    if (config_uses_pim(context->config)) {
        timer_start(&pim_socket->timer, SECONDS(1));
        check_table(pim_socket, problems);
    } else {
        mroute_watch_free(pim_socket->mroutes);
        pim_socket->mroutes = NULL;
    }
    speaker_pim_problem(context->speaker, problems, context_lock(context));
    context_unlock(context);
}

/* Their source marks these as ours, and keeps them from another RP if the address has left. */
void pim_socket_send(struct pim_socket *pim_socket)
{
    struct context *context = pim_socket->context;
    for (struct cursor message; speaker_next_register(context->speaker, &message);) {
        if (!pim_socket->raw)
            continue;
        bool sent = net_send_to_self(event_get_fd(pim_socket->raw), context->config->pim_rp.value,
                                     message.at, message.left);
        int error = sent ? 0 : errno;
        pim_socket->send_error = error && net_is_local(context->config->pim_rp.value) ? error : 0;
    }
}

static void on_check(void *pim_socket)
{
    pim_socket_update(pim_socket);
}

struct pim_socket *pim_socket_new(struct context *context, struct kernel_watch *kernel_watch)
{
    struct pim_socket *pim_socket = calloc(1, sizeof *pim_socket);
    if (!pim_socket)
        return NULL;
    pim_socket->context = context;
    pim_socket->kernel_watch = kernel_watch;
    context_timer_init(context, &pim_socket->timer, on_check, pim_socket);
    return pim_socket;
}

void pim_socket_free(struct pim_socket *pim_socket)
{
    if (!pim_socket)
        return;
    close_sockets(pim_socket);
    mroute_watch_free(pim_socket->mroutes);
    timer_stop(&pim_socket->timer);
    free(pim_socket);
}
