#include "agent/daemon/pim/data_socket.h"

#include "agent/daemon/net.h"
#include "agent/daemon/pim/flow_program.h"
#include "core/speaker/pim.h"

#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/virtio_net.h>
#include <netinet/in.h>
#include <string.h>

enum {
    PACKETS_PER_TURN = 128,
    PAUSE_MS = 10,
    SOCKET_BUFFER_SIZE = 256 << 10,
    MAX_LINK_HEADER_SIZE = 256,
};

struct data_socket {
    struct context *context;
    struct event *event;
    struct timer pause;
    struct flow_filter attached;
    uint8_t frame[MAX_LINK_HEADER_SIZE + UINT16_MAX];
};

bool data_socket_update(struct data_socket *data_socket)
{
    struct flow_filter filter;
    speaker_flow_filter(data_socket->context->speaker, &filter);
    if (memcmp(&filter, &data_socket->attached, sizeof filter) == 0)
        return true;
    if (!flow_program_attach(event_get_fd(data_socket->event), &filter))
        return false;
    data_socket->attached = filter;
    return true;
}

/* False if none is waiting. A packet that cannot be used is left without bytes. */
static bool read_packet(struct data_socket *data_socket, int fd, struct link_packet *packet)
{
    struct virtio_net_hdr offload;
    struct sockaddr_ll from;
    struct tpacket_auxdata details;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof details)];
    struct iovec parts[] = {{&offload, sizeof offload},
                            {data_socket->frame, sizeof data_socket->frame}};
    struct msghdr message = {.msg_name = &from,
                             .msg_namelen = sizeof from,
                             .msg_iov = parts,
                             .msg_iovlen = COUNT_OF(parts),
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    ssize_t size = recvmsg(fd, &message, 0);
    *packet = (struct link_packet){0};
    /* A kernel that cannot describe a packet's segmentation discards it with this error. */
    if (size < 0)
        return errno == EINVAL;
    const struct cmsghdr *header = CMSG_FIRSTHDR(&message);
    if (!header || (size_t)size < sizeof offload)
        return true;
    memcpy(&details, CMSG_DATA(header), sizeof details);
    packet->interface = (uint32_t)from.sll_ifindex;
    packet->bytes = cursor_over(data_socket->frame, (size_t)size - sizeof offload);
    cursor_take(&packet->bytes, details.tp_net);
    packet->is_merged = offload.gso_type != VIRTIO_NET_HDR_GSO_NONE;
    packet->checksum_pending = offload.flags & VIRTIO_NET_HDR_F_NEEDS_CSUM;
    return true;
}

static void on_packets(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct data_socket *data_socket = argument;
    struct context *context = data_socket->context;
    struct link_packet packet;
    for (int i = 0; i < PACKETS_PER_TURN && read_packet(data_socket, fd, &packet); i++) {
        speaker_link_packet(context->speaker, &packet, context_lock(context));
        context_unlock(context);
    }
    data_socket_update(data_socket); /* a failure is reported at the next second's update */
    event_del(data_socket->event);
    timer_start(&data_socket->pause, PAUSE_MS);
}

static void on_pause_over(void *argument)
{
    struct data_socket *data_socket = argument;
    if (event_add(data_socket->event, NULL) != 0)
        timer_start(&data_socket->pause, SECONDS(1));
}

/*
 * Only a raw socket tells what offload has done to a packet, and only one for all protocols sees
 * what this host's own programs send.
 */
static int open_socket(const struct flow_filter *filter)
{
    const int on = 1;
    struct sockaddr_ll everything = {.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL)};
    int fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 || setsockopt(fd, SOL_PACKET, PACKET_VNET_HDR, &on, sizeof on) != 0 ||
        setsockopt(fd, SOL_PACKET, PACKET_AUXDATA, &on, sizeof on) != 0 ||
        !flow_program_attach(fd, filter) ||
        bind(fd, (struct sockaddr *)&everything, sizeof everything) != 0)
        return net_abandon(fd);
    net_set_receive_buffer(fd, SOCKET_BUFFER_SIZE);
    return fd;
}

struct data_socket *data_socket_new(struct context *context)
{
    struct data_socket *data_socket = calloc(1, sizeof *data_socket);
    if (!data_socket)
        return NULL;
    data_socket->context = context;
    timer_init(&data_socket->pause, context->base, on_pause_over, data_socket);
    speaker_flow_filter(context->speaker, &data_socket->attached);
    data_socket->event =
        watch_new(context->base, open_socket(&data_socket->attached), on_packets, data_socket);
    if (data_socket->event)
        return data_socket;
    free(data_socket);
    return NULL;
}

void data_socket_free(struct data_socket *data_socket)
{
    if (!data_socket)
        return;
    timer_stop(&data_socket->pause);
    watch_close(data_socket->event);
    free(data_socket);
}
