/* This gives 32-bit systems a 64-bit time_t. No time_t or off_t leaves this file. */
#define _FILE_OFFSET_BITS 64 /* NOLINT(bugprone-reserved-identifier,cert-dcl*) */
#define _TIME_BITS 64        /* NOLINT(bugprone-reserved-identifier,cert-dcl*) */

#include "core/config/key_lines.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

_Static_assert(sizeof(time_t) == sizeof(int64_t), "a lifetime may end after 2038");

enum {
    MAX_KEYS = 256,
    LAST_YEAR = 2200,
    TM_FIRST_YEAR = 1900,
};

static void mark_secret(struct parser *parser)
{
    parser->config->has_secrets = true;
    if (parser->trace)
        trace_last(parser->trace)->is_secret = true;
}

static bool fail_hidden(struct parser *parser)
{
    return parser_fail(parser, "the secret has been hidden; print it with --show-secrets");
}

static bool is_plain(const struct secret *secret)
{
    for (size_t i = 0; i < secret->length; i++)
        if (secret->bytes[i] < ' ' || secret->bytes[i] > '~')
            return false;
    return true;
}

bool take_secret(struct parser *parser, struct secret *secret)
{
    char type = 0;
    if (isdigit((unsigned char)parser->rest[0]) && strchr(" ", parser->rest[1])) {
        type = parser->rest[0];
        take_word(parser, "type");
    }
    if (type && type != '0' && type != '7')
        return parser_fail(parser, "only secrets of type 0 (plain) and 7 can be read");
    if (type == '7' ? !take_word(parser, "secret")
                    : !take_verbatim(parser, "secret", SECRET_MAX_LENGTH))
        return false;
    mark_secret(parser);
    if (type == '7')
        return (at_end(parser) && secret_from_type7(parser->word, secret)) ||
               parser_fail(parser, "this is not a type 7 secret of at most 80 characters");
    if (!type && strcmp(parser->word, HIDDEN_SECRET) == 0)
        return fail_hidden(parser);
    secret->length = (uint8_t)strlen(parser->word);
    memcpy(secret->bytes, parser->word, secret->length);
    if (!is_plain(secret))
        parser_warn(parser, "the secret is not ASCII; it is used as UTF-8");
    return true;
}

bool take_secret_word(struct parser *parser, const char *what, size_t min, struct secret *secret)
{
    bool is_comment = at_end(parser) && strcspn(parser->rest, " ") <= 1;
    if (!(is_comment ? take_word(parser, what) : take_any_word(parser, what)))
        return false;
    mark_secret(parser);
    if (strcmp(parser->word, HIDDEN_SECRET) == 0)
        return fail_hidden(parser);
    size_t length = strlen(parser->word);
    secret->length = length <= SECRET_MAX_LENGTH ? (uint8_t)length : 0;
    memcpy(secret->bytes, parser->word, secret->length);
    return (secret->length >= min && is_plain(secret)) ||
           parser_fail(parser, "a %s has %zu to %d ASCII characters, and no spaces", what, min,
                       SECRET_MAX_LENGTH);
}

void print_secret_word(struct printer *printer, const struct secret *secret)
{
    if (printer->show_secrets)
        print_text(printer, " %.*s", secret->length, (const char *)secret->bytes);
    else
        print_text(printer, " " HIDDEN_SECRET);
}

void print_secret(struct printer *printer, const struct secret *secret)
{
    char text[2 * SECRET_MAX_LENGTH + 3];
    if (!printer->show_secrets) {
        print_text(printer, " %s\n", HIDDEN_SECRET);
    } else if (is_plain(secret) && secret->bytes[0] != ' ' &&
               secret->bytes[secret->length - 1] != ' ') {
        print_text(printer, " 0 %.*s\n", secret->length, (const char *)secret->bytes);
    } else {
        secret_to_type7(secret, text);
        print_text(printer, " 7 %s\n", text);
    }
}

static const char *const months[] = {"January",  "February", "March",  "April",     "May",
                                     "June",     "July",     "August", "September", "October",
                                     "November", "December", NULL};

/* strptime() would also take seconds of 60 and 61, and month names in the locale's language. */
static bool take_time_of_day(struct parser *parser, uint32_t *second)
{
    if (!take_word(parser, "time"))
        return false;
    char copy[16];
    char *rest = copy;
    TEXT_COPY(copy, parser->word);
    *second = 0;
    for (int i = 0; i < 3; i++) {
        uint32_t part;
        if (!rest || !text_to_number(strsep(&rest, ":"), 0, i == 0 ? 23 : 59, &part) ||
            (i == 2 && rest))
            return parser_fail(parser, "'%s' is not a time of the form HH:MM:SS", parser->word);
        *second = *second * 60 + part;
    }
    return true;
}

static bool take_date(struct parser *parser, int64_t *seconds)
{
    uint32_t second;
    uint32_t day;
    uint32_t month;
    uint32_t year;
    if (!take_time_of_day(parser, &second))
        return false;
    bool day_first = isdigit((unsigned char)*parser->rest);
    if ((!day_first && !take_choice(parser, months, &month)) ||
        !take_number(parser, "day", 1, 31, &day) ||
        (day_first && !take_choice(parser, months, &month)) ||
        !take_number(parser, "year", 1970, LAST_YEAR, &year))
        return false;
    struct tm date = {
        .tm_year = (int)year - TM_FIRST_YEAR, .tm_mon = (int)month, .tm_mday = (int)day};
    *seconds = timegm(&date) + second;
    /* timegm() turns a day that the month lacks into one of the next month. */
    return date.tm_mon == (int)month ||
           parser_fail(parser, "%s %u has no day %u", months[month], year, day);
}

static bool take_lifetime(struct parser *parser, int64_t *from, int64_t *until)
{
    if (skip_keyword(parser, "local"))
        return parser_fail(parser, "lifetimes are in UTC; convert the times and drop 'local'");
    if (!take_date(parser, from))
        return false;
    uint32_t duration;
    if (skip_keyword(parser, "infinite")) {
        *until = DATE_LAST;
    } else if (skip_keyword(parser, "duration")) {
        if (!take_number(parser, "duration", 1, INT32_MAX, &duration))
            return false;
        *until = *from + duration;
    } else if (!take_date(parser, until)) {
        return false;
    }
    return *until > *from || parser_fail(parser, "the lifetime ends before it starts");
}

static struct tm date_of(int64_t seconds)
{
    struct tm date = {0};
    gmtime_r(&(time_t){seconds}, &date);
    return date;
}

static void print_date(struct printer *printer, int64_t seconds)
{
    struct tm date = date_of(seconds);
    print_text(printer, " %02d:%02d:%02d %.3s %d %d", date.tm_hour, date.tm_min, date.tm_sec,
               months[date.tm_mon], date.tm_mday, date.tm_year + TM_FIRST_YEAR);
}

static void print_lifetime(struct printer *printer, int64_t from, int64_t until)
{
    print_date(printer, from);
    if (until == DATE_LAST)
        print_text(printer, " infinite");
    else if (date_of(until).tm_year + TM_FIRST_YEAR > LAST_YEAR)
        print_text(printer, " duration %u", (uint32_t)(until - from));
    else
        print_date(printer, until);
    print_text(printer, "\n");
}

bool parse_password(struct parser *parser)
{
    struct peer_config *peer;
    struct secret secret;
    /* A lone word may be the secret, so it must not be quoted as a bad peer. */
    if (!parser->trace && !strchr(parser->rest, ' '))
        return parser_fail(parser, "the peer or the secret is missing");
    if (!take_peer(parser, &peer) || !take_secret(parser, &secret) ||
        !set_once(parser, &peer->key_line, secret_equal(&secret, &peer->password)))
        return false;
    peer->password = secret;
    return true;
}

static int compare_with_name(const void *name, const void *chain)
{
    return strcmp(name, (*(struct key_chain *const *)chain)->name);
}

static bool take_chain(struct parser *parser, struct key_chain **chain)
{
    struct config *config = parser->config;
    char name[NAME_SIZE];
    if (!take_name(parser, "key chain", name))
        return false;
    struct key_chain **known =
        INDEX_FIND(&parser->key_chains, &config->policy.key_chains, name, compare_with_name);
    if (known) {
        *chain = *known;
        return true;
    }
    if (config->policy.key_chains.count == CONFIG_MAX_PEERS)
        return parser_fail(parser, "there are more than %d key chains", CONFIG_MAX_PEERS);
    *chain = calloc(1, sizeof **chain);
    if (!*chain || !INDEX_ADD(&parser->key_chains, &config->policy.key_chains, *chain)) {
        free(*chain);
        return parser_fail(parser, "out of memory");
    }
    TEXT_COPY((*chain)->name, name);
    return true;
}

bool parse_peer_key_chain(struct parser *parser)
{
    struct peer_config *peer;
    struct key_chain *chain;
    if (!take_peer(parser, &peer) || !take_chain(parser, &chain) ||
        !set_once(parser, &peer->key_line, peer->key_chain == chain))
        return false;
    peer->key_chain = chain;
    if (!chain->use_line)
        chain->use_line = parser->line;
    return true;
}

bool parse_key(struct parser *parser)
{
    struct key_chain *chain = parser->block.chain;
    struct key key = {.line = parser->line, .from = DATE_FIRST, .until = DATE_LAST};
    if (!take_number(parser, "key id", 0, INT32_MAX, &key.id))
        return false;
    if (chain->keys.count == MAX_KEYS)
        return parser_fail(parser, "%s has more than %d keys", chain->name, MAX_KEYS);
    VEC_EACH (known, &chain->keys)
        if (known->id == key.id)
            return parser_fail(parser, "key %u is already on line %u", key.id, known->line);
    parser->block.detail = VEC_ADD(&chain->keys, key);
    return parser_allocated(parser, parser->block.detail);
}

static bool current_key(struct parser *parser, struct key **key)
{
    struct key_chain *chain = parser->block.chain;
    if (!parser->block.detail)
        return parser_fail(parser, "this line belongs under a 'key ID' line");
    *key = &chain->keys.items[chain->keys.count - 1];
    return true;
}

bool parse_key_string(struct parser *parser)
{
    struct key *key;
    return current_key(parser, &key) &&
           (!key->secret.length || parser_fail(parser, "key %u has two key-strings", key->id)) &&
           take_secret(parser, &key->secret);
}

bool parse_send_lifetime(struct parser *parser)
{
    struct key *key;
    return current_key(parser, &key) &&
           (key->from == DATE_FIRST || parser_fail(parser, "key %u has two lifetimes", key->id)) &&
           take_lifetime(parser, &key->from, &key->until);
}

/* Linux holds one key for a peer, so the key that we send is the key that we accept. */
bool parse_accept_lifetime(struct parser *parser)
{
    struct key *key;
    return current_key(parser, &key) && take_lifetime(parser, &(int64_t){0}, &(int64_t){0});
}

bool parse_algorithm(struct parser *parser)
{
    return skip_keyword(parser, "md5") || parser_fail(parser, "TCP MD5 is the only algorithm");
}

bool parse_key_chain(struct parser *parser)
{
    struct key_chain *chain;
    if (!take_chain(parser, &chain))
        return false;
    if (!chain->line)
        chain->line = parser->line;
    parser->block = (struct block){.chain = chain};
    return true;
}

static int compare_keys(const void *a, const void *b)
{
    return COMPARE(((const struct key *)a)->id, ((const struct key *)b)->id);
}

static int compare_chains(const void *a, const void *b)
{
    return strcmp((*(struct key_chain *const *)a)->name, (*(struct key_chain *const *)b)->name);
}

static void finish_chain(struct parser *parser, struct key_chain *chain)
{
    parser->line = chain->line ? chain->line : chain->use_line;
    if (chain->keys.count == 0)
        parser_error(parser, "the key chain %s %s", chain->name,
                     chain->line ? "has no key" : "is not defined");
    VEC_EACH (key, &chain->keys) {
        parser->line = key->line;
        if (!key->secret.length)
            parser_error(parser, "key %u has no key-string", key->id);
    }
    VEC_SORT(&chain->keys, compare_keys);
}

void finish_key_chains(struct parser *parser)
{
    VEC_EACH (chain, &parser->config->policy.key_chains)
        finish_chain(parser, *chain);
    VEC_SORT(&parser->config->policy.key_chains, compare_chains);
}

void print_peer_key(struct printer *printer, const struct peer_config *peer)
{
    if (peer->key_chain) {
        print_msdp(printer, "keychain %s %s\n", peer->name, peer->key_chain->name);
    } else if (peer->password.length) {
        print_msdp(printer, "password peer %s", peer->name);
        print_secret(printer, &peer->password);
    }
}

void print_key_chains(struct printer *printer)
{
    VEC_EACH (chain, &printer->config->policy.key_chains) {
        printer->needs_separator = true;
        print_text(printer, "key chain %s\n", (*chain)->name);
        VEC_EACH (key, &(*chain)->keys) {
            print_text(printer, " key %u\n  key-string", key->id);
            print_secret(printer, &key->secret);
            if (key->from != DATE_FIRST) {
                print_text(printer, "  send-lifetime");
                print_lifetime(printer, key->from, key->until);
            }
        }
    }
}
