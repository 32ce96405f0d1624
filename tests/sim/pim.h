/* Gives a simulated speaker what its host would hear of PIM and IGMP. */
#ifndef TESTS_SIM_PIM_H
#define TESTS_SIM_PIM_H

#include "core/report/pim.h"
#include "core/speaker/pim.h"
#include "tests/sim/checks.h"

/* The speaker's own address on the link LAN, which is a /24. */
#define LAN_ADDRESS "10.1.0.5"

enum {
    LAN = 2,
    UPLINK = 3,
    TUNNEL = 4, /* to 10.4.0.2 */
};

struct packet {
    size_t size;
    uint8_t bytes[256];
};

void attach_lan(struct node *node);

/* With `data` false, a Null-Register. */
struct packet register_packet(const char *router, const char *rp, const char *source,
                              const char *group, bool data);
/* UDP with 12 bytes after the IP header, and no UDP checksum. */
struct packet udp_packet(const char *source, const char *group);
/* Changes a byte of the IP header, and corrects its checksum. */
void set_header_byte(struct packet *packet, size_t offset, uint8_t value);
struct packet hello_packet(const char *router, uint16_t hold_seconds, uint32_t priority);
/* `flags` are the source's: 7 for (*,G), 4 for (S,G). A hold time of 0 makes it a prune. */
struct packet join_packet(const char *upstream, const char *group, uint8_t flags,
                          uint16_t hold_seconds);
/* `type` is that of an IGMPv1 or v2 message, or below 0x10 that of a v3 record. */
struct packet igmp_packet(uint8_t type, const char *group);

void deliver(struct node *node, struct packet packet);
void overhear(struct node *node, struct packet packet);
void show_table(struct node *node, const struct mroute *routes, size_t count);

struct pim_report pim_of(const struct node *node);

#endif
