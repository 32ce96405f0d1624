// Tables of SA entries: cached, refused, received and advertised.

import {h} from '../lib/dom.js';
import {duration, moment, number} from '../lib/format.js';
import {endWords, ruleWords} from '../lib/words.js';
import {peerLink} from './peer.js';
import {table} from './table.js';
import {ago, badge, groupLink, link, muted, whyLink} from './widgets.js';

/** @type {Column<Pair>[]} */
export const PAIR_COLUMNS = [
  ['Group', key => groupLink(key.group, key.group_name), 'words'],
  ['Source', key => whyLink(key.source, `${key.source} ${key.group}`)],
];

/** @type {Column<SaKey>[]} */
export const KEY_COLUMNS = [...PAIR_COLUMNS, ['RP', key => whyLink(key.rp)]];

/** @type {Column<Received>[]} */
export const RECEIVED_COLUMNS = [
  ['Because', explained, 'prose'],
  ['First seen', copy => ago(copy.first_seen), 'number'],
  ['Last seen', copy => ago(copy.last_seen), 'number'],
];

/** @type {Column<Advertised>[]} */
export const ADVERTISED_COLUMNS = [
  ['Result', row => row.sent ? badge('good', 'sent') : badge('idle', 'not sent')],
  ['Because', explained, 'prose'],
];

/** @param {{peer: string?, confirmed?: boolean?}} entry */
export function origin(entry) {
  if (!entry.peer) return badge('info', 'local');
  return [peerLink(entry.peer), entry.confirmed === false && muted(' unconfirmed')];
}

/**
 * The reason, with the line of a list and the rule of a vendor's guide that decided.
 * @param {Decision} decision
 */
export function explained({reason, explanation, list, sequence, guide_rule: guideRule}) {
  const line = list && (sequence === null ? `No line of list ${list} matches.` :
    `List ${list}, sequence ${sequence}.`);
  return [explanation || ruleWords(reason || ''), reason && [' ', h('code', {}, reason)],
    [line, guideRule].map(text => text ? h('div', {class: 'muted'}, text) : null)];
}

/** @param {Ending} lifetime */
export function ending({ended, end_reason: reason}) {
  if (!ended) return 'Not yet';
  return [moment(ended), h('div', {class: 'muted'}, endWords(reason || 'unknown'))];
}

/** @param {Entry[]} entries @param {string} [nothing] */
export function entryTable(entries, nothing) {
  return table(/** @type {Column<Entry>[]} */ ([
    ...KEY_COLUMNS,
    ['Peer', origin],
    ['AS', entry => entry.origin_as ? String(entry.origin_as) : null],
    ['First seen', entry => ago(entry.first_seen), 'number'],
    ['Expires in', entry => duration(entry.expires_in_seconds), 'number'],
  ]), entries, nothing);
}

/** @param {PastEntry[]} entries @param {string} nothing */
export function pastEntryTable(entries, nothing) {
  return table(/** @type {Column<PastEntry>[]} */ ([
    ...KEY_COLUMNS,
    ['Peer', origin],
    ['First seen', entry => moment(entry.first_seen)],
    ['Ended', ending, 'prose'],
    ['Look up', ({source, group, first_seen: since}) =>
      link('Timeline', 'timeline', {source, group, since})],
  ]), entries, nothing);
}

/** @param {Refusal[]} refusals @param {string} [nothing] */
export function refusalTable(refusals, nothing) {
  return table(/** @type {Column<Refusal>[]} */ ([
    ...KEY_COLUMNS,
    ['Peer', refusal => peerLink(refusal.peer)],
    ['Reason', explained, 'prose'],
    ['Times', refusal => number(refusal.count), 'number'],
    ['Last', refusal => ago(refusal.last_seen), 'number'],
  ]), refusals, nothing);
}
