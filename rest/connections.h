/*
 * The connections of one HTTP server: how many it takes, and when it closes one.
 *
 * libmicrohttpd owns the sockets, so closing one here means shutdown(), upon which its thread ends.
 * The caller holds the server's lock for every function.
 */
#ifndef REST_CONNECTIONS_H
#define REST_CONNECTIONS_H

#include "core/base/clock.h"
#include "rest/address.h"

#include <poll.h>
#include <stdatomic.h>

enum {
    MAX_CONNECTIONS = 256
};

/* How far the present request has come. Only the connection's own thread uses it. */
struct exchange {
    bool target_too_long;
    bool handler_called;
    bool answer_queued;
    bool answer_is_large; /* it holds a slot of LIMIT_LARGE_ANSWERS */
    bool stream_begun;
    const struct view *held_view; /* of the VRF that the request names, or NULL */
};

struct http_connection {
    enum {
        HTTP_UNUSED,
        HTTP_ACCEPTED, /* the library may still drop it without telling, so `fd` is not ours */
        HTTP_OPEN,
        HTTP_LINGERING, /* the library is done, and `fd` is our own copy of the socket */
    } state;
    int fd;
    struct tcp_address local;
    struct tcp_address remote;
    bool closing;       /* it gets no further request served */
    bool in_command;    /* from a command's start until its answer is sent */
    bool ends_by_close; /* HTTP/1.0 has no other mark for the end of the export that is under way */
    atomic_bool busy;   /* a handler is running; this and `active` need no lock */
    atomic_bool active; /* it has done something since the last tick */
    uint64_t progress;  /* of its socket, at the last tick */
    msdp_time idle_since;
    struct exchange exchange;
};

struct http_connections {
    struct http_connection slots[MAX_CONNECTIONS];
    unsigned count;
};

/* For a socket just accepted. False if the server is full, or this client has had its share. */
bool connections_add(struct http_connections *all, int fd, struct tcp_address remote,
                     bool limit_per_client);
/* The library has taken the socket over. NULL if it is not wanted any more. */
struct http_connection *connections_open(struct http_connections *all, int fd);
/* The library has refused the socket. */
void connections_cancel(struct http_connections *all, int fd);
/*
 * The library is about to close the socket; also for NULL. Closing it while the client still sends
 * would reset it and lose the answer, so it then lingers for a few seconds (RFC 9112 §9.6).
 */
void connections_end(struct http_connections *all, struct http_connection *connection);
/* Discards the input of lingering connections. Returns how many it has put into `watched`. */
size_t connections_drain(struct http_connections *all, struct pollfd watched[MAX_CONNECTIONS]);

/* `whole` says that all of the answer was sent. */
void connection_end_request(struct http_connection *connection, bool whole);

/* Closes those that a listener at this address would not take; for a zero address, all. */
void connections_close_outside(struct http_connections *all, struct tcp_address listener);

/* To be called once a second. Closes those that have been idle, or unread, for too long. */
void connections_tick(struct http_connections *all, msdp_time now);

#endif
