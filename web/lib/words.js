// The daemon's reason names in plain words.

import {lacksAddress} from './address.js';

/**
 * Peer-RPF rules and refusals, for the answers that carry no explanation of their own.
 * @type {Record<string, string>}
 */
const RULES = {
  'restored': 'It was accepted before msdpd restarted.',
  'sa-response': 'It came in answer to an SA-Request of this speaker.',
  'monitor-group': 'The peer is in a monitor group, so peer-RPF does not apply.',
  'mesh-group': 'The peer is in a mesh group with this speaker.',
  'peer-is-rp': 'The peer is the RP itself.',
  'only-peer': 'It is the only peer.',
  'default-peer': 'It is a default peer for this RP.',
  'bgp-advertiser': 'The peer advertised the BGP route to the RP, or is its next hop.',
  'next-as': 'The peer is in the next AS on the way to the RP.',
  'next-hop': 'The peer is a next hop of the route to the RP.',
  'as-path': "The peer's AS is on the path to the RP.",
  'own-rp': "The SA names this speaker's own address as its RP.",
  'no-route': 'There is no route to the RP, so no peer can be trusted with its SAs.',
  'not-rpf-peer': 'The peer is not the RPF peer for this RP.',
  'sa-filter': "The peer's inbound filter denies it.",
  'bad-rp': 'The RP is not a unicast address.',
  'bad-group': 'The group is not a multicast address.',
  'bad-source': 'The source is in 0.0.0.0/8, 127.0.0.0/8 or 224.0.0.0/3, where no sender can be.',
  'bad-prefix-length': "The source's prefix length is not 32.",
  'unsolicited-response': 'It came in an SA-Response that this speaker did not ask for.',
  'group-limit': 'The source has as many entries as its group-limit allows.',
  'sa-limit': 'The peer has as many entries as its sa-limit allows.',
  'sa-rate-limit': 'The peer sends new entries faster than its sa-rate-limit allows.',
  'global-sa-limit': 'The cache is full.',
  'no-memory': 'The daemon ran out of memory.',
};

/** @type {Record<string, string>} */
const ALARMS = {
  'peer-down': 'Peer down',
  'peer-flapping': 'Peer flapping',
  'sa-storm': 'SA storm',
  'cache-drop': 'Many entries gone',
  'limit-near': 'Near a limit',
  'limit-reached': 'At a limit',
  'watch-missing': 'Source missing',
  'watch-excess': 'Too many sources',
  'watch-unexpected': 'Unexpected source',
  'reload-failed': 'Reload failed',
  'snmp-down': 'SNMP down',
  'snmp-host-down': 'SNMP host down',
  'bmp-down': 'BMP feed down',
  'pim-impaired': 'PIM impaired',
  'peers-disagree': 'Lacks a source',
  'storage-failed': 'History not stored',
};

/** @type {Record<string, string>} */
const RESETS = {
  'hold-timer-expired': 'The hold timer ran out.',
  'send-hold-timer-expired': 'The peer did not read our output for twice the hold time.',
  'bad-tlv': 'The peer sent a malformed message.',
  'notification': 'The session was ended.',
  'closed-by-peer': 'The peer closed the connection.',
  'connection-error': 'The TCP connection failed.',
  'replaced': 'The peer connected again, which replaced the session.',
  'no-memory': 'There was no memory for a message from the peer.',
  'local-address-changed': 'Our address for the session changed.',
  'reconfigured': 'A reload reset the session.',
  'cleared': 'An operator cleared the session.',
  'removed': 'The peer was removed from the configuration.',
  'shutdown': 'An operator shut the session down.',
  'daemon-stopping': 'The daemon was stopping.',
};

// The detail of any other reset only repeats its reason.
const DETAILED = new Set([
  'hold-timer-expired', 'bad-tlv', 'notification', 'connection-error', 'local-address-changed',
  'reconfigured',
]);

/** @type {Record<string, string>} */
const REMOVALS = {
  'expired': 'No peer refreshed it within the SA hold time.',
  'peer-changed': 'It stayed, and came from another peer.',
  'not-restored': 'It was there when msdpd stopped, and did not come back at the start.',
  'vrf-removed': 'Its VRF was removed from the configuration.',
  'unknown': 'It went at or before this time, and the cause was not recorded.',
  'cleared': 'An operator cleared it from the cache.',
  'peer-removed': 'Its peer was removed from the configuration.',
  'source-gone': 'The local source stopped sending, or was withdrawn.',
  'sa-filter': 'A new filter denies it.',
  'redistribute': 'The redistribute filter now denies this local source.',
  'new-originator': 'Our originator address changed, and with it the RP of local sources.',
};

/** @param {string} rule */
export function ruleWords(rule) {
  return RULES[rule] || rule;
}

/** @param {string} type */
export function alarmWords(type) {
  return ALARMS[type] || type;
}

/**
 * Why an entry left the cache, or why one of its lifetimes ended.
 * @param {string} reason
 */
export function endWords(reason) {
  return REMOVALS[reason] || ruleWords(reason);
}

/** @param {Reset} reset */
export function resetWords({reason, detail}) {
  const sentence = RESETS[reason || ''] || `${reason}.`;
  return detail && DETAILED.has(reason || '') ? `${sentence.slice(0, -1)}: ${detail}.` : sentence;
}

/** @param {DaemonEvent} event */
export function eventWords(event) {
  const reason = event.reason || '';
  switch (event.type) {
    case 'peer-down':
      return resetWords(event);
    case 'sa-expired':
      return endWords('expired');
    case 'sa-removed':
      return endWords(reason);
    case 'limit-reached':
      return ruleWords(reason);
    case 'reload':
      return reason === 'done' ? 'The configuration was read again.' :
        'The configuration was refused, and nothing changed. The log says why.';
    default:
      return '';
  }
}

/**
 * Why a peer has no session.
 * @param {Peer} peer
 */
export function downWords(peer) {
  if (peer.state === 'disabled') return 'It is shut down.';
  if (lacksAddress(peer)) return `Cannot connect, because ${peer.connect_error}.`;
  const waiting = peer.state === 'listen' ? 'Waiting for it to connect.' : 'No answer yet.';
  return [
    peer.last_reset && resetWords(peer.last_reset),
    peer.connect_error ? `Cannot connect: ${peer.connect_error}.` : waiting,
    peer.md5_hint && `MD5: ${peer.md5_hint}.`,
  ].filter(Boolean).join(' ');
}
