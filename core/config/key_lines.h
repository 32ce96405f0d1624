/*
 * The lines of passwords and key chains, with their secrets and lifetimes. No message ever quotes a
 * secret, and lifetimes are in UTC. Private to core/config.
 */
#ifndef CORE_CONFIG_KEY_LINES_H
#define CORE_CONFIG_KEY_LINES_H

#include "core/config/setting.h"

#define HIDDEN_SECRET "<hidden>"

bool parse_password(struct parser *parser);
bool parse_peer_key_chain(struct parser *parser);
bool parse_key(struct parser *parser);
bool parse_key_string(struct parser *parser);
bool parse_send_lifetime(struct parser *parser);
bool parse_accept_lifetime(struct parser *parser);
bool parse_algorithm(struct parser *parser);
bool parse_key_chain(struct parser *parser);

void print_peer_key(struct printer *printer, const struct peer_config *peer);
void print_key_chains(struct printer *printer);

void finish_key_chains(struct parser *parser);

/* `[0|7] SECRET`, to the end of the line. Only one of type 7 can have a comment after it. */
bool take_secret(struct parser *parser, struct secret *secret);
/* A secret of one word, of at least `min` ASCII characters. */
bool take_secret_word(struct parser *parser, const char *what, size_t min, struct secret *secret);
void print_secret_word(struct printer *printer, const struct secret *secret);
/* Ends the line with the secret, or with a placeholder that take_secret() refuses. */
void print_secret(struct printer *printer, const struct secret *secret);

#endif
