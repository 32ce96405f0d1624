// The peer-RPF decision for one RP.

import {get} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {explained} from './entries.js';
import {namedPeerLink, stateBadge} from './peer.js';
import {table} from './table.js';
import {badge, card} from './widgets.js';

const MOST_PEERS = 25;
/** @type {Record<string, string>} */
const SOURCES = {
  'static': 'an ip mroute', 'multicast-bgp': 'multicast BGP', 'bgp': 'BGP', 'kernel': 'the kernel',
};

/** @type {Record<string, string>} */
const RULE_SETS = {rfc3618: 'RFC 3618', cisco: 'Cisco', huawei: 'Huawei', '3com': '3Com'};

/** @param {Rpf} decision */
function routeWords({route}) {
  if (!route) return 'There is no route to this RP.';
  const hops = route.next_hops.length ? `, by way of ${route.next_hops.join(' or ')}` : '';
  const path = route.as_path ? `, with the AS path ${route.as_path}` : '';
  return `The route to this RP is ${route.prefix}, from ${SOURCES[route.source]}${hops}${path}.`;
}

/** @param {string} rp @param {Peer[]} peers */
export async function rpfCard(rp, peers) {
  /** @type {Rpf} */
  const decision = await get(`rpf/${rp}`);
  const rows = decision.peers.sort((a, b) => Number(b.accept) - Number(a.accept));
  return card(`Peer-RPF for RP ${rp}`,
    rows.length > MOST_PEERS ? `the first ${MOST_PEERS} peers` : 'as it stands now',
    h('p', {class: 'lead'}, routeWords(decision),
      decision.rules in RULE_SETS && ` The rules are those of ${RULE_SETS[decision.rules]}.`),
    table([
      ['Peer', peer => namedPeerLink(peer.address, peers), 'prose'],
      ['State', stateBadge],
      ['Its SAs', peer => peer.accept ? badge('good', 'accepted') : badge('idle', 'refused')],
      ['Because', peer => peer.state === 'established' ?
        explained({reason: peer.rule, guide_rule: peer.guide_rule}) :
        'It has no session.', 'prose'],
    ], rows.slice(0, MOST_PEERS), 'No peer is configured.'));
}
