#include "core/peer/auth.h"

void auth_init(struct auth *auth, struct peer_table *peers, struct action_queue *actions,
               struct telemetry *telemetry)
{
    auth->peers = peers;
    auth->actions = actions;
    auth->telemetry = telemetry;
}

const struct secret *auth_secret(const struct peer_config *config, int64_t date)
{
    const struct key *key = config->key_chain ? key_chain_choose(config->key_chain, date) : NULL;
    return key ? &key->secret : &config->password;
}

bool auth_update(struct auth *auth, struct peer *peer, msdp_time now)
{
    const struct key_chain *chain = peer->config->key_chain;
    const struct key *key = chain ? key_chain_choose(chain, auth->date) : NULL;
    const struct secret *secret = auth_secret(peer->config, auth->date);
    bool changed = !secret_equal(secret, &peer->auth.secret);
    bool out_of_date = key && !key_is_valid(key, auth->date);
    if (out_of_date && !peer->auth.out_of_date)
        PEER_LOG(auth->telemetry, LEVEL_WARNING, peer, now,
                 "no key of the chain %s is valid; using key %u", chain->name, key->id);
    peer->auth = (struct peer_auth){*secret, key ? key->id : 0, out_of_date,
                                    changed ? NULL : peer->auth.hint};
    return changed;
}

bool auth_set_date(struct auth *auth, int64_t date, msdp_time now)
{
    bool any = false;
    auth->date = date;
    VEC_EACH (item, &auth->peers->sorted) {
        struct peer *peer = *item;
        if (!peer->config->key_chain || !auth_update(auth, peer, now))
            continue;
        PEER_LOG(auth->telemetry, LEVEL_INFO, peer, now, "rolled to key %u of the chain %s",
                 peer->auth.key_id, peer->config->key_chain->name);
        action_request(auth->actions, peer->id, ACTION_REKEY);
        any = true;
    }
    return any;
}

/* The counters are the whole host's, so they point at every peer that they could be about. */
static const char *hint_for(const struct peer *peer, const struct md5_counters *before,
                            const struct md5_counters *after)
{
    if (peer->auth.secret.length == 0)
        return after->unexpected > before->unexpected
                   ? "signed segments are being dropped; the peer may have a password that we lack"
                   : NULL;
    if (after->failure > before->failure)
        return "wrongly signed segments are being dropped; the passwords may differ";
    return after->not_found > before->not_found
               ? "unsigned segments are being dropped; the peer may have no password"
               : NULL;
}

void auth_set_md5_counters(struct auth *auth, const struct md5_counters *counters, msdp_time now)
{
    VEC_EACH (item, &auth->peers->sorted) {
        struct peer *peer = *item;
        const char *hint = hint_for(peer, &auth->md5_counters, counters);
        if (!hint || hint == peer->auth.hint || !auth->has_md5_counters || !peer->local ||
            peer->state == PEER_ESTABLISHED || peer->state == PEER_DISABLED)
            continue;
        peer->auth.hint = hint;
        PEER_LOG(auth->telemetry, LEVEL_WARNING, peer, now, "possible TCP MD5 key mismatch: %s",
                 hint);
    }
    auth->md5_counters = *counters;
    auth->has_md5_counters = true;
}
