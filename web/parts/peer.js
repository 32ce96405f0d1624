// How a peer is named and its state shown.

import {lacksAddress} from '../lib/address.js';
import {h} from '../lib/dom.js';
import {number, shortened} from '../lib/format.js';
import {href} from '../lib/route.js';
import {badge} from './widgets.js';

const LONGEST_NAME = 32;
const MOST_LISTED = 20;

/** @param {{state: string}} peer @returns {Tone} */
export function peerTone({state}) {
  if (state === 'established') return 'good';
  return state === 'disabled' ? 'idle' : 'bad';
}

/** @param {Peer} peer */
export function isDown(peer) {
  return peerTone(peer) === 'bad';
}

/** @param {{state: string}} peer */
export function stateBadge(peer) {
  return badge(peerTone(peer), peer.state);
}

/** @param {Peer} peer */
export function peerName(peer) {
  return peer.description || (lacksAddress(peer) ? null : peer.host_name);
}

/** @param {Peer} peer */
export function groupsOf({settings}) {
  return [...settings.mesh_groups.map(name => `mesh ${name}`),
    ...settings.monitor_groups.map(name => `monitor ${name}`)].sort().join(', ');
}

/** @param {string} address */
export function peerLink(address) {
  const text = shortened(address, LONGEST_NAME);
  const title = text === address ? null : address;
  return h('a', {class: 'address', href: href(`peers/${address}`), title}, text);
}

/** @param {string[]} addresses @returns {Child} */
export function peerLinks(addresses) {
  const more = addresses.length - MOST_LISTED;
  return [addresses.slice(0, MOST_LISTED).map((address, at) => [at > 0 && ', ', peerLink(address)]),
    more > 0 && ` and ${number(more)} more`];
}

/** @param {string} address @param {Peer[]} peers */
export function namedPeerLink(address, peers) {
  const peer = peers.find(each => each.address === address);
  const name = peer && peerName(peer);
  return [peerLink(address), name ? [' (', h('bdi', {}, name), ')'] : null];
}
