/*
 * What the tables of every MIB module are made of: names, values, rows, and the look-up of a row.
 *
 * A row is a copy that is made for one request, so no table can be out of date.
 */
#ifndef MIB_ROWS_H
#define MIB_ROWS_H

#include "mib/contexts.h"
#include "mib/dates.h"

enum {
    MAX_COLUMN = 34,
    MAX_INDEX_LENGTH = 1 + NAME_SIZE + 4,
    MAX_NAME_LENGTH = 11 + VRF_NAME_SIZE, /* that of an instance of vacmContextName */
    MAX_TEXT_SIZE = 256,
};

struct mib_context {
    const struct view *view;
    const struct contexts *all; /* in the empty context, whose alarms are those of all VRFs */
    msdp_time master_started;   /* when the master's sysUpTime was 0 */
    msdp_time started;          /* the subagent */
    struct dates dates;
    const char *location; /* these two are NULL unless msdpd answers on a port of its own */
    const char *contact;
};

struct mib_name {
    size_t length;
    oid ids[MAX_NAME_LENGTH];
};

/* An initializer. */
#define MIB_NAME(...)                                                                              \
    {                                                                                              \
        sizeof((oid[]){__VA_ARGS__}) / sizeof(oid),                                                \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

struct mib_value {
    u_char type;      /* without data, ASN_OCTET_STR stands for a string of two bytes */
    uint32_t number;  /* also an address, those two bytes, or the size of the data */
    const void *data; /* or NULL */
};

#define VALUE(type, number) ((struct mib_value){type, (uint32_t)(number), NULL})
#define INTEGER(number) VALUE(ASN_INTEGER, number)
#define COUNTER(number) VALUE(ASN_COUNTER, number)
#define GAUGE(number) VALUE(ASN_GAUGE, number)
#define ADDRESS(address) VALUE(ASN_IPADDRESS, address)
#define TIMESTAMP(context, time) VALUE(ASN_TIMETICKS, mib_timestamp(context, time))

#define COLUMN(n) (UINT64_C(1) << (n))
#define COLUMNS(first, last) (COLUMN((last) + 1) - COLUMN(first))

struct mib_row {
    oid index[MAX_INDEX_LENGTH];
    size_t index_length;
    struct mib_value values[MAX_COLUMN + 1]; /* by column number */
    struct mib_name names[2];                /* these three hold what the values point to */
    char text[MAX_TEXT_SIZE];
    char vrf[VRF_NAME_SIZE];
};

/* Any sub-identifiers at all: too few, too many or too large. */
struct mib_position {
    const oid *index;
    size_t length;
    bool inclusive;
};

/* Scalars are columns of a table whose one row has the index 0. */
struct mib_table {
    struct mib_name entry; /* the parent of its columns */
    uint64_t columns;      /* a bit for each readable one */
    /* Finds the first row after the position. False if there is none. */
    bool (*seek)(const struct mib_context *context, const struct mib_position *position,
                 struct mib_row *row);
};

struct mib_module {
    const char *name;
    struct mib_name root;
    const struct mib_table *tables; /* in OID order, up to one without columns */
};

/* The master's sysUpTime at that time, or 0 if the master had not started. */
uint32_t mib_timestamp(const struct mib_context *context, msdp_time time);

bool mib_index_is_after(const oid *index, size_t length, const struct mib_position *position);
void mib_put_address(oid *index, ipv4 address);

/* These values point to their argument. */
struct mib_value mib_name_value(const struct mib_name *name);
struct mib_value mib_text_value(const char *text);

int mib_set_value(netsnmp_variable_list *variable, struct mib_value value);

/* Appends a varbind. False if memory ran out. */
bool mib_add_value(netsnmp_pdu *pdu, const struct mib_name *name, struct mib_value value);

/* The instance of vacmContextName (RFC 3415) that names the VRF in each of its notifications. */
struct mib_name mib_context_name_instance(const char *vrf);

/* The first two varbinds of every notification. */
extern const struct mib_name mib_sys_up_time;
extern const struct mib_name mib_snmp_trap_oid;

#endif
