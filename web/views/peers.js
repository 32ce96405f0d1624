// All peers, as a picture and as a table that is searched, sorted and paged here in the browser.

import {get, getAlarms, getPeers} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {duration, number} from '../lib/format.js';
import {live} from '../lib/poll.js';
import {href} from '../lib/route.js';
import {alarmWords, downWords} from '../lib/words.js';
import {searchForm} from '../parts/filters.js';
import {numberedPager} from '../parts/pager.js';
import {groupsOf, isDown, peerLink, peerName, stateBadge} from '../parts/peer.js';
import {table} from '../parts/table.js';
import {topologyCard} from '../parts/topology.js';
import {badge, card, heading, link} from '../parts/widgets.js';

/** @typedef {Peer & {alarms: Alarm[]}} Row */

const PAGE_ROWS = 50;
const MOST_ABOVE_TABLE = 12;
// It orders the parts of an address by their value.
const COLLATOR = new Intl.Collator('en', {numeric: true});

/** @param {Row} peer */
function description(peer) {
  const others = peer.alarms.filter(alarm => alarm.type !== 'peer-down');
  return [
    peerName(peer), isDown(peer) && h('div', {class: 'muted'}, downWords(peer)),
    others.map(({severity, type, summary}) => h('div', {title: summary},
      badge(severity === 'critical' ? 'bad' : 'warn', alarmWords(type)))),
  ];
}

/** @param {Peer} peer */
function secondsInState(peer) {
  return peer.uptime_seconds ?? peer.downtime_seconds;
}

/**
 * The worst is 0. A peer that an operator shut down comes after those in trouble.
 * @param {Row} peer
 */
function trouble(peer) {
  return [isDown(peer), peer.alarms.some(alarm => alarm.severity === 'critical'),
    peer.alarms.length > 0, peer.state === 'disabled', true].indexOf(true);
}

/**
 * Each column, its name in the URL, and what it is sorted by.
 * @type {[Column<Row>, string, (peer: Row) => string | number | null][]}
 */
const COLUMNS = [
  [['Peer', peer => peerLink(peer.address)], 'address', peer => peer.address],
  [['State', stateBadge], 'trouble', trouble],
  [['For', peer => duration(secondsInState(peer))], 'time', secondsInState],
  [['Description', description, 'prose'], 'description', peerName],
  [['AS', peer => peer.as ? String(peer.as) : null], 'as', peer => peer.as],
  [['Groups', groupsOf, 'words'], 'groups', peer => groupsOf(peer) || null],
  [['Cached', peer => number(peer.sa_count), 'number'], 'cached', peer => peer.sa_count],
  [['Refused', peer => number(peer.counters.refused_sa_entries), 'number'], 'refused',
    peer => peer.counters.refused_sa_entries],
  [['Resets', peer => number(peer.counters.resets), 'number'], 'resets',
    peer => peer.counters.resets],
];

/**
 * `sort` is a column's name, after a minus if the largest come first.
 * @param {string} sort
 */
function orderOf(sort) {
  const [, name, key] = COLUMNS.find(column => column[1] === sort.replace(/^-/, '')) || COLUMNS[1];
  return {name, key, sign: sort.startsWith('-') ? -1 : 1};
}

/**
 * Peers without a value come last in either direction.
 * @param {Row[]} peers @param {string} sort
 */
function sorted(peers, sort) {
  const {key, sign} = orderOf(sort);
  return [...peers].sort((a, b) => Number(key(a) === null) - Number(key(b) === null) ||
    sign * COLLATOR.compare(String(key(a)), String(key(b))) ||
    COLLATOR.compare(a.address, b.address));
}

/** @param {number} at @param {string} search @param {string} sort */
function sortLink(at, search, sort) {
  const [[title, , kind], name] = COLUMNS[at];
  const order = orderOf(sort);
  const current = order.name === name;
  const falling = current ? order.sign > 0 : kind === 'number';
  return h('a', {
    href: href('peers', {q: search, sort: (falling ? '-' : '') + name}),
    class: current && (order.sign > 0 ? 'rising' : 'falling'), 'aria-current': String(current),
    title: name === 'trouble' ? 'Sort by trouble' : `Sort by ${name}`,
  }, title);
}

/** @param {Row} peer @param {string} search */
function matches(peer, search) {
  const text = [peer.address, peer.host_name, peer.description, peer.state, isDown(peer) && 'down',
    peer.as && `AS${peer.as}`, groupsOf(peer), ...peer.alarms.map(({type}) => alarmWords(type))]
    .filter(Boolean).join(' ').toLowerCase();
  return search.toLowerCase().split(/\s+/).every(word => text.includes(word));
}

/** @param {Record<string, string>} query */
async function render({q: search = '', sort = '', page}) {
  const [stats, peers, alarms] = await Promise.all([get('stats'), getPeers(), getAlarms()]);
  const found = peers
    .map(peer => ({...peer, alarms: alarms.filter(alarm => alarm.peer === peer.address)}))
    .filter(peer => matches(peer, search));
  const {rows, links} =
    numberedPager('peers', {q: search, sort, page}, sorted(found, sort), PAGE_ROWS);
  const up = `${number(stats.established_peer_count)} of ${number(peers.length)} up`;
  const sessions = card('Sessions',
    h('div', {class: 'actions'}, search ? `${number(found.length)} found, ${up}` : up, links),
    table(COLUMNS.map(([column]) => column), rows,
      peers.length ? 'No peer matches.' : 'No peer is configured.',
      at => sortLink(at, search, sort)));
  const topology = found.length > 0 && topologyCard(stats.originator_id, found);
  return peers.length <= MOST_ABOVE_TABLE && !search && !sort ?
    [topology, sessions] : [sessions, topology];
}

/** @type {View} */
export function peersView(query, signal) {
  const {q: search, sort} = query;
  return [
    heading('Peers', search && link('Show all', 'peers', {sort}),
      searchForm('peers', {q: search, sort}, 'Search the peers', 'Address, name or state')),
    live(signal, 2, () => render(query)),
  ];
}
