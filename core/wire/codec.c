#include "core/wire/codec.h"

#include "core/wire/ip.h"

#include <assert.h>
#include <string.h>

static size_t tlv_length(struct cursor header)
{
    return tlv_decode(header).length;
}

const struct framing msdp_framing = {.header_size = TLV_HEADER_SIZE, .length = tlv_length};

struct tlv tlv_decode(struct cursor message)
{
    struct tlv tlv;
    tlv.type = cursor_u8(&message);
    tlv.length = cursor_u16(&message);
    tlv.value = message;
    return tlv;
}

bool sa_decode(struct cursor value, struct sa_message *sa)
{
    sa->count = cursor_u8(&value);
    sa->rp = cursor_u32(&value);
    struct cursor entries = cursor_take(&value, (size_t)sa->count * SA_ENTRY_SIZE);
    if (value.failed)
        return false;
    for (unsigned i = 0; i < sa->count; i++) {
        sa->prefix_lengths[i] = (uint8_t)cursor_u32(&entries); /* below three reserved bytes */
        sa->entries[i].group = cursor_u32(&entries);
        sa->entries[i].source = cursor_u32(&entries);
    }
    sa->data = value;
    return true;
}

bool data_packet_decode(struct cursor bytes, struct source_group about, struct data_packet *packet)
{
    struct ip_packet ip;
    if (!ip_decode(bytes, &ip))
        return false;
    *packet = (struct data_packet){ip.whole.at, ip.whole.left, ip.ttl};
    return ip.protocol != IP_PROTOCOL_IGMP && packet->size <= SA_MAX_PACKET_SIZE &&
           ip.source == about.source && ip.destination == about.group;
}

size_t first_message_size(struct cursor bytes)
{
    if (bytes.left < TLV_HEADER_SIZE)
        return TLV_HEADER_SIZE;
    struct tlv tlv = tlv_decode(bytes);
    size_t entries = cursor_u8(&tlv.value); /* 0 if that byte is yet to come */
    bool valid = false;
    if (tlv.type == TLV_KEEPALIVE)
        valid = tlv.length == TLV_HEADER_SIZE;
    else if (tlv.type == TLV_SA_REQUEST)
        valid = tlv.length == SA_REQUEST_SIZE;
    else if (tlv.type == TLV_SA || tlv.type == TLV_SA_RESPONSE)
        valid = tlv.length >= SA_HEADER_SIZE + entries * SA_ENTRY_SIZE;
    return valid ? tlv.length : 0;
}

bool sa_request_decode(struct cursor value, ipv4 *group)
{
    cursor_take(&value, 1);
    *group = cursor_u32(&value);
    return !value.failed;
}

bool notification_decode(struct cursor value, uint8_t error[2])
{
    error[0] = cursor_u8(&value);
    error[1] = cursor_u8(&value);
    return !value.failed;
}

uint8_t *put_u32(uint8_t *out, uint32_t value)
{
    /* Written byte by byte, an SA entry would take five times as many instructions. */
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
        value = __builtin_bswap32(value);
    memcpy(out, &value, sizeof value);
    return out + sizeof value;
}

uint8_t *tlv_encode_header(uint8_t *out, enum tlv_type type, size_t length)
{
    assert(length <= TLV_MAX_SIZE);
    out[0] = (uint8_t)type;
    out[1] = (uint8_t)(length >> 8);
    out[2] = (uint8_t)length;
    return out + TLV_HEADER_SIZE;
}

uint8_t *keepalive_encode(uint8_t *out)
{
    return tlv_encode_header(out, TLV_KEEPALIVE, TLV_HEADER_SIZE);
}

uint8_t *sa_request_encode(uint8_t *out, ipv4 group)
{
    out = tlv_encode_header(out, TLV_SA_REQUEST, SA_REQUEST_SIZE);
    *out++ = 0;
    return put_u32(out, group);
}

uint8_t *sa_encode_header(uint8_t *out, enum tlv_type type, ipv4 rp, size_t count, size_t data_size)
{
    assert(count <= SA_MAX_ENTRIES);
    out = tlv_encode_header(out, type, SA_HEADER_SIZE + count * SA_ENTRY_SIZE + data_size);
    *out++ = (uint8_t)count;
    return put_u32(out, rp);
}

uint8_t *sa_encode_entry(uint8_t *out, struct source_group entry)
{
    return put_u32(put_u32(put_u32(out, 32), entry.group), entry.source);
}
