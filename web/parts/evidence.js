// The evidence that comes with the daemon's verdict, as one card for each kind.

import {number} from '../lib/format.js';
import {
  ADVERTISED_COLUMNS, KEY_COLUMNS, PAIR_COLUMNS, RECEIVED_COLUMNS, entryTable,
} from './entries.js';
import {ALARM_COLUMNS} from './health.js';
import {namedPeerLink, peerLinks} from './peer.js';
import {table} from './table.js';
import {ago, badge, card, link, muted} from './widgets.js';

const FIRST_ROWS = 10;

/** @type {Column<Difference & {monitor_group: string}>[]} */
const DIFFERENCE_COLUMNS = [
  ...PAIR_COLUMNS,
  ['Monitor group', ({monitor_group: name, group, source}) =>
    link(name, 'compare', {monitor_group: name, group, source})],
  ['Missing from', row => peerLinks(row.missing_from), 'prose'],
  ['Announced by', row => peerLinks(row.announced_by), 'prose'],
  ['Since', row => ago(row.since), 'number'],
];

/**
 * What a verdict is about, as a filter.
 * @param {Why} why @returns {Query}
 */
export function subjectOf({source, group, rp}) {
  return Object.fromEntries(Object.entries({source, group, rp}).filter(([, address]) => address));
}

/**
 * @template Row
 * @param {string} title @param {Column<Row>[]} columns @param {Row[]} rows @param {Query} query
 */
function rowsCard(title, columns, rows, query) {
  const shown = query.rows === 'all' ? rows : rows.slice(0, FIRST_ROWS);
  const more = shown.length < rows.length &&
    link(`Show all ${number(rows.length)}`, 'why', {...query, rows: 'all'});
  return rows.length > 0 && card(title, more, table(columns, shown));
}

/**
 * With many peers, most copies are refused by peer-RPF and say little, so those go last.
 * @param {Received[]} copies @param {Peer[]} peers @param {Query} query
 */
function copiesCard(copies, peers, query) {
  const rank = (/** @type {Received} */ copy) => Number(copy.reason === 'not-rpf-peer');
  return rowsCard("Each peer's copy", /** @type {Column<Received>[]} */ ([
    ...KEY_COLUMNS,
    ['Peer', copy => namedPeerLink(copy.peer, peers), 'prose'],
    ['Result', copy => copy.accepted ? badge('good', 'accepted') : badge('warn', 'refused')],
    ...RECEIVED_COLUMNS,
  ]), [...copies].sort((a, b) => rank(a) - rank(b)), query);
}

/** @param {Why} why @param {Peer[]} peers @param {Query} query @returns {Child} */
export function evidenceCards(why, peers, query) {
  return [
    rowsCard('Alarms that bear on it', ALARM_COLUMNS, why.alarms, query),
    rowsCard('Members that lack it', DIFFERENCE_COLUMNS, why.differences, query),
    why.entries.length > 0 && card('In the cache',
      why.truncated && link('See all', 'cache', subjectOf(why)), entryTable(why.entries)),
    rowsCard('Local sources that are not announced', PAIR_COLUMNS, why.unannounced, query),
    copiesCard(why.copies, peers, query),
    rowsCard('Whom it is sent to', /** @type {Column<Advertised>[]} */ ([
      ...KEY_COLUMNS, ['To', row => namedPeerLink(row.to, peers), 'prose'], ...ADVERTISED_COLUMNS,
    ]), why.advertised, query),
    why.truncated && muted('Some of these lists are cut short. Ask about less to see all of them.'),
  ];
}
