// The SA cache and the refused entries, a page at a time.

import {get} from '../lib/api.js';
import {plural} from '../lib/format.js';
import {live} from '../lib/poll.js';
import {entryTable, refusalTable} from '../parts/entries.js';
import {exportButton} from '../parts/export.js';
import {addressFilter, choices, filterForm, isFiltered} from '../parts/filters.js';
import {pager} from '../parts/pager.js';
import {card, heading, link, notice} from '../parts/widgets.js';

const PAGE_ROWS = 100;
const TABS = [['Cached', ''], ['Refused', 'refused']];

/** @param {Query} filter @param {Query} query */
async function cachedPage(filter, query) {
  const [page, stats] = await Promise.all([
    get('sa-cache', {...filter, after: query.after, limit: PAGE_ROWS}), get('stats')]);
  const total = plural(stats.sa_count, 'entry', 'entries');
  const question = [filter.source, filter.group, filter.rp].filter(Boolean).join(' ');
  const why = !page.entries.length && question && link('Why not?', 'why', {q: question});
  return card(isFiltered(filter) ? `Matches among ${total}` : total,
    why || pager('cache', query, page.next),
    entryTable(page.entries, stats.sa_count ? 'No entry matches.' : 'The cache is empty.'));
}

/** @param {Query} filter @param {Query} query */
async function refusedPage(filter, query) {
  const page = await get('rejected', {...filter, after: query.after, limit: PAGE_ROWS});
  return [
    !page.complete && notice('warn', 'This list is not complete. A peer has had more entries ',
      'refused than msdpd keeps for one peer.'),
    card('Refused lately', pager('cache', query, page.next), refusalTable(page.entries,
      isFiltered(filter) || !page.complete ? 'No refusal matches.' : 'Nothing has been refused.')),
  ];
}

/** @type {View} */
export function cacheView({show, after, ...rest}, signal) {
  const filter = addressFilter(rest);
  const refused = show === 'refused';
  return [
    heading('SA cache', !refused && [exportButton('Export CSV', 'sa-cache', filter),
      exportButton('With names', 'sa-cache', {...filter, include: 'group_name'})],
      choices('cache', {...filter, show}, 'show', TABS)),
    filterForm('cache', filter, {show}),
    live(signal, 5, () => (refused ? refusedPage : cachedPage)(filter, {...filter, show, after})),
  ];
}
