/*
 * The part of a configuration that msdpd's own SNMP agent and its notifications use. model.h
 * includes it. Every array keeps the order of the file, and holds nothing twice.
 */
#ifndef CORE_CONFIG_SNMP_MODEL_H
#define CORE_CONFIG_SNMP_MODEL_H

#include "core/base/ipv6.h"
#include "core/policy/filter.h"
#include "core/policy/keys.h"

enum {
    CONFIG_MAX_SNMP_LISTENS = 16,
    CONFIG_MAX_SNMP_NAMES = 64, /* communities, and users */
    CONFIG_MAX_SNMP_HOSTS = 32,
    SNMP_USER_NAME_SIZE = 33, /* usmUserName */
    HOST_NAME_SIZE = 254,
};

struct snmp_listen_config {
    bool is_ipv6;
    ipv4 address;             /* 0 for any */
    struct ipv6 ipv6_address; /* never IPv4-mapped, multicast or link-local */
    uint16_t port;
    unsigned line;
};

struct snmp_community_config {
    struct secret name;     /* printable ASCII without spaces, and with no '\0' after it */
    const struct list *acl; /* of the managers' IPv4 addresses, or NULL for anyone */
    unsigned line;
};

enum snmp_auth_protocol {
    SNMP_AUTH_MD5,
    SNMP_AUTH_SHA,
    SNMP_AUTH_SHA224,
    SNMP_AUTH_SHA256,
    SNMP_AUTH_SHA384,
    SNMP_AUTH_SHA512,
};

enum snmp_priv_protocol {
    SNMP_PRIV_NONE,
    SNMP_PRIV_DES,
    SNMP_PRIV_AES128,
    SNMP_PRIV_AES192, /* these two extend the key as Net-SNMP's `-x AES-192` and `AES-256` do */
    SNMP_PRIV_AES256,
};

struct snmp_user_config {
    char name[SNMP_USER_NAME_SIZE];
    char group[NAME_SIZE]; /* it has no effect, and may be empty */
    enum snmp_auth_protocol auth;
    struct secret auth_secret; /* both have at least 8 bytes */
    enum snmp_priv_protocol priv;
    struct secret priv_secret;
    unsigned line;
};

enum snmp_host_version {
    SNMP_HOST_V1,
    SNMP_HOST_V2C,
    SNMP_HOST_V3,
};

enum snmp_host_level {
    SNMP_HOST_NOAUTH,
    SNMP_HOST_AUTH,
    SNMP_HOST_PRIV,
};

struct snmp_host_config {
    char host[HOST_NAME_SIZE]; /* an IPv4 or IPv6 address without brackets, or a host name */
    bool is_ipv6;
    bool is_host_name;
    uint16_t port;
    bool informs; /* never with version 1 */
    enum snmp_host_version version;
    struct secret community; /* for versions 1 and 2c */
    /* These three are for version 3. Only with `noauth` may there be no such user. */
    enum snmp_host_level level;
    char user_name[SNMP_USER_NAME_SIZE];
    const struct snmp_user_config *user;
    bool msdp_only; /* the line ends in `msdp`, so it gets no notifications of ALARM-MIB */
    unsigned line;
};

#endif
