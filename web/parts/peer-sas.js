// What one peer has announced, and what it is sent, a page at a time.

import {get} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {live} from '../lib/poll.js';
import {ADVERTISED_COLUMNS, KEY_COLUMNS, RECEIVED_COLUMNS, origin} from './entries.js';
import {exportButton} from './export.js';
import {addressFilter, choices, filterForm, isFiltered} from './filters.js';
import {pager} from './pager.js';
import {table} from './table.js';
import {card, notice} from './widgets.js';

/**
 * @typedef {{title: string, route: string, query: Query, columns: Column<any>[], nothing: string}}
 *   SaList
 */

const PAGE_ROWS = 100;
const SENT = [['All', ''], ['Sent', 'true'], ['Not sent', 'false']];

/** @type {Map<string, SaList>} */
export const SA_LISTS = new Map([
  ['accepted', {
    title: 'Accepted from this peer', route: 'received', query: {accepted: 'true'},
    columns: [...KEY_COLUMNS, ...RECEIVED_COLUMNS],
    nothing: 'Nothing was accepted from this peer within the SA hold time.',
  }],
  ['refused', {
    title: 'Refused from this peer', route: 'received', query: {accepted: 'false'},
    columns: [...KEY_COLUMNS, ...RECEIVED_COLUMNS],
    nothing: 'Nothing from this peer was refused within the SA hold time.',
  }],
  ['advertised', {
    title: 'Whether this peer is sent each cached entry', route: 'advertised', query: {},
    columns: [...KEY_COLUMNS, ['From', origin], ...ADVERTISED_COLUMNS],
    nothing: 'The cache is empty.',
  }],
]);

/**
 * @param {string} address @param {SaList} list @param {Record<string, string>} query
 * @param {AbortSignal} signal
 */
export function peerSas(address, list, query, signal) {
  const path = `peers/${address}`;
  const route = `peers/${encodeURIComponent(address)}/${list.route}`;
  const isAdvertised = list.route === 'advertised';
  const kept = {show: query.show, sent: isAdvertised ? query.sent : null};
  const filter = addressFilter({...query, peer: isAdvertised ? query.peer : null});
  const asked = {...filter, ...list.query, sent: kept.sent};

  async function render() {
    const page = await get(route, {...asked, after: query.after, limit: PAGE_ROWS});
    const partial = page.complete === false;
    const narrowed = isFiltered(filter) || kept.sent || query.after || partial;
    return [
      partial && notice('warn', 'This list is not complete. The peer has sent more than msdpd ',
        'keeps for one peer, so it may have announced entries that are not here.'),
      card(list.title, pager(path, {...filter, ...kept, after: query.after}, page.next),
        table(list.columns, page.entries, narrowed ? 'No entry matches.' : list.nothing)),
    ];
  }
  return [
    filterForm(path, filter, kept, isAdvertised ? [] : ['peer']),
    h('div', {class: 'actions'}, isAdvertised && choices(path, {...filter, ...kept}, 'sent', SENT),
      exportButton('Export CSV', route, asked)),
    live(signal, 5, render),
  ];
}
