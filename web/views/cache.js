// The SA cache, now or at an earlier time, and the refused entries, a page at a time.

import {get, getPast} from '../lib/api.js';
import {moment, plural} from '../lib/format.js';
import {live, pace} from '../lib/poll.js';
import {instant} from '../lib/range.js';
import {entryTable, pastEntryTable, refusalTable} from '../parts/entries.js';
import {exportButton} from '../parts/export.js';
import {addressFilter, choices, filterForm, isFiltered} from '../parts/filters.js';
import {gapList, storeNotice} from '../parts/history.js';
import {pager} from '../parts/pager.js';
import {momentControls} from '../parts/times.js';
import {card, heading, link, notice} from '../parts/widgets.js';

const PAGE_ROWS = 100;
const TABS = [['Cached', ''], ['Refused', 'refused']];
const TIMES = [['Now', ''], ['1 h ago', '1h'], ['24 h ago', '24h']];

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

/** @param {Query} filter @param {string} at @param {string} after */
async function pastPage(filter, at, after) {
  const page =
    await getPast('sa-cache', () => ({...filter, at: instant(at), after, limit: PAGE_ROWS}));
  const nothing = isFiltered(filter) || after ? 'No entry matched.' : 'The cache was empty.';
  return [
    notice('info', `This is the cache as it was at ${moment(page.at)}, not as it is now.`),
    gapList(page.gaps, 'This list is not complete.'),
    card(`At ${moment(page.at)}`, pager('cache', {...filter, at: page.at, after}, page.next),
      pastEntryTable(page.entries, page.complete ? nothing : 'No entry is recorded.')),
  ];
}

/** @type {View} */
export function cacheView({show, after, ...query}, signal) {
  const filter = addressFilter(query);
  const tabs = choices('cache', {...filter, show}, 'show', TABS);
  if (show === 'refused') {
    return [heading('SA cache', tabs), filterForm('cache', filter, {show}),
      live(signal, 5, () => refusedPage(filter, {...filter, show, after}))];
  }
  const {at} = query;
  const {links, form} = momentControls('cache', query, TIMES);
  return [
    heading('SA cache', exportButton('Export CSV', 'sa-cache', {...filter, at}),
      exportButton('With names', 'sa-cache', {...filter, at, include: 'group_name'}), links, tabs),
    form, filterForm('cache', filter, {at}),
    at ? [storeNotice(signal), live(signal, pace(30), () => pastPage(filter, at, after))] :
      live(signal, 5, () => cachedPage(filter, {...filter, after})),
  ];
}
