#include "agent/daemon/pim/flow_program.h"

#include "agent/daemon/net.h"

#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <netinet/in.h>
#include <sys/socket.h>

#define ANCILLARY(field) ((uint32_t)(SKF_AD_OFF + (field)))
#define IP_FIELD(offset) ((uint32_t)(SKF_NET_OFF + (offset)))

enum {
    PROTOCOL_OFFSET = 9,
    SOURCE_OFFSET = 12,
    DESTINATION_OFFSET = 16,
    STEPS_PER_LINK = 4,
    /* A branch skips at most 255 instructions, and a search among so many words has 191. */
    WORDS_PER_SEARCH = 64,
    MAX_STEPS = 100 + STEPS_PER_LINK * FLOW_FILTER_LINKS + 3 * FLOW_FILTER_WORDS,
};

/* The program's scratch memory. */
enum {
    SOURCE,
    GROUP,
    INTERFACE,
    HASH,
    BITS,
};

struct program {
    unsigned short count;
    struct sock_filter steps[MAX_STEPS];
};

static void put(struct program *program, uint16_t code, uint32_t value)
{
    program->steps[program->count++] = (struct sock_filter)BPF_STMT(code, value);
}

static void branch(struct program *program, uint16_t test, uint32_t value, uint32_t if_true,
                   uint32_t if_false)
{
    program->steps[program->count++] =
        (struct sock_filter)BPF_JUMP(BPF_JMP | test, value, (uint8_t)if_true, (uint8_t)if_false);
}

static void drop_if(struct program *program, uint16_t test, uint32_t value, bool result)
{
    branch(program, test, value, !result, result);
    put(program, BPF_RET, 0);
}

static void select_multicast_data(struct program *program)
{
    put(program, BPF_LD | BPF_ABS, ANCILLARY(SKF_AD_PROTOCOL));
    drop_if(program, BPF_JEQ, ETH_P_IP, false);
    put(program, BPF_LD | BPF_ABS, IP_FIELD(DESTINATION_OFFSET));
    drop_if(program, BPF_JGE, IPV4(224, 0, 1, 0), false);
    drop_if(program, BPF_JGE, IPV4(240, 0, 0, 0), true);
    put(program, BPF_ST, GROUP);
    put(program, BPF_ALU | BPF_RSH, 24);
    drop_if(program, BPF_JEQ, 232, true); /* source-specific groups have no RP */
    put(program, BPF_LD | BPF_B | BPF_ABS, IP_FIELD(PROTOCOL_OFFSET));
    drop_if(program, BPF_JEQ, IPPROTO_IGMP, true);
    put(program, BPF_LD | BPF_ABS, ANCILLARY(SKF_AD_PKTTYPE));
    drop_if(program, BPF_JEQ, PACKET_OTHERHOST, true);
    /* On its trunk, a VLAN's packet would pass for one of that link, perhaps of another VRF. */
    put(program, BPF_LD | BPF_ABS, ANCILLARY(SKF_AD_VLAN_TAG_PRESENT));
    branch(program, BPF_JEQ, 0, 3, 0);
    put(program, BPF_LD | BPF_ABS, ANCILLARY(SKF_AD_VLAN_TAG));
    drop_if(program, BPF_JSET, VLAN_ID_MASK, true);
    put(program, BPF_LD | BPF_ABS, IP_FIELD(SOURCE_OFFSET));
    put(program, BPF_ST, SOURCE);
    put(program, BPF_LD | BPF_ABS, ANCILLARY(SKF_AD_IFINDEX));
    put(program, BPF_ST, INTERFACE);
}

/* It compares the sum of network and interface. The speaker sorts out the rare false match. */
static void select_links(struct program *program, const struct flow_filter *filter)
{
    put(program, BPF_LDX | BPF_MEM, INTERFACE);
    for (uint32_t i = 0; i < filter->link_count; i++) {
        const struct flow_filter_link *link = &filter->links[i];
        put(program, BPF_LD | BPF_MEM, SOURCE);
        put(program, BPF_ALU | BPF_AND, link->mask);
        put(program, BPF_ALU | BPF_ADD | BPF_X, 0);
        branch(program, BPF_JEQ, link->network + link->interface,
               STEPS_PER_LINK * (filter->link_count - 1 - i) + 1, 0);
    }
    put(program, BPF_RET, 0);
}

/* As flow_filter_hash(). */
static void compute_hash(struct program *program)
{
    put(program, BPF_LD | BPF_MEM, SOURCE);
    put(program, BPF_ALU | BPF_MUL, FLOW_HASH_FIRST);
    put(program, BPF_LDX | BPF_MEM, INTERFACE);
    put(program, BPF_ALU | BPF_ADD | BPF_X, 0);
    put(program, BPF_LDX | BPF_MEM, GROUP);
    put(program, BPF_ALU | BPF_XOR | BPF_X, 0);
    put(program, BPF_ALU | BPF_MUL, FLOW_HASH_SECOND);
    put(program, BPF_MISC | BPF_TAX, 0);
    put(program, BPF_ALU | BPF_RSH, 16);
    put(program, BPF_ALU | BPF_XOR | BPF_X, 0);
    put(program, BPF_ALU | BPF_MUL, FLOW_HASH_FIRST);
    put(program, BPF_ST, HASH);
}

static void compute_bits(struct program *program)
{
    for (uint32_t probe = 0; probe < FLOW_FILTER_PROBES; probe++) {
        put(program, BPF_LD | BPF_MEM, HASH);
        put(program, BPF_ALU | BPF_RSH, flow_filter_shift(probe));
        put(program, BPF_ALU | BPF_AND, 31);
        put(program, BPF_MISC | BPF_TAX, 0);
        put(program, BPF_LD | BPF_IMM, 1);
        put(program, BPF_ALU | BPF_LSH | BPF_X, 0);
        if (probe > 0) {
            put(program, BPF_LDX | BPF_MEM, BITS);
            put(program, BPF_ALU | BPF_OR | BPF_X, 0);
        }
        put(program, BPF_ST, BITS);
    }
}

static uint32_t search_length(uint32_t words)
{
    if (words <= WORDS_PER_SEARCH)
        return 3 * words - 1;
    return words / WORDS_PER_SEARCH * (3 * WORDS_PER_SEARCH + 1) - 2;
}

/*
 * Classic BPF has no arrays, so a binary search on the word's number leads to an instruction that
 * loads its complement. Before each word stand the branches of the ranges that begin with it.
 */
static void load_unseen_bits(struct program *program, const struct flow_filter *filter)
{
    put(program, BPF_LD | BPF_MEM, HASH);
    put(program, BPF_ALU | BPF_RSH, 32 - FLOW_FILTER_WORD_BITS);
    uint32_t end = program->count + search_length(FLOW_FILTER_WORDS);
    for (uint32_t word = 0; word < FLOW_FILTER_WORDS; word++) {
        for (uint32_t half = (word ? word & -word : FLOW_FILTER_WORDS) / 2; half > 0; half /= 2) {
            if (half < WORDS_PER_SEARCH) {
                branch(program, BPF_JGE, word + half, search_length(half), 0);
                continue;
            }
            branch(program, BPF_JGE, word + half, 0, 1);
            put(program, BPF_JMP | BPF_JA, search_length(half));
        }
        put(program, BPF_LD | BPF_IMM, ~filter->seen[word]);
        put(program, BPF_JMP | BPF_JA, end - program->count - 1);
    }
}

bool flow_program_attach(int fd, const struct flow_filter *filter)
{
    struct program program = {0};
    select_multicast_data(&program);
    if (flow_filter_has_links(filter))
        select_links(&program, filter);
    compute_hash(&program);
    compute_bits(&program);
    load_unseen_bits(&program, filter);
    put(&program, BPF_LDX | BPF_MEM, BITS);
    drop_if(&program, BPF_JSET | BPF_X, 0, false);
    put(&program, BPF_RET, UINT32_MAX);
    struct sock_fprog code = {program.count, program.steps};
    return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &code, sizeof code) == 0;
}
