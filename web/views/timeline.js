// When a source or a watch was there, from whom, and its availability.

import {get, getPast} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {duration, moment, number, percentage, period, plural} from '../lib/format.js';
import {live, pace} from '../lib/poll.js';
import {rangeOf} from '../lib/range.js';
import {KEY_COLUMNS, ending, origin} from '../parts/entries.js';
import {addressFilter, filterForm, isFiltered} from '../parts/filters.js';
import {gapList, storeNotice} from '../parts/history.js';
import {pager} from '../parts/pager.js';
import {STATE_WORDS, lifetimeBar, stateBar, stateLegend} from '../parts/spans.js';
import {table} from '../parts/table.js';
import {rangeControls} from '../parts/times.js';
import {badge, card, empty, heading, link, muted, notice, tile} from '../parts/widgets.js';

const PAGE_ROWS = 50;
const MOST_SPANS = 10;
const MOST_WATCHES = 100;
const RANGES = [
  ['15 min', '15m'], ['1 h', '1h'], ['24 h', ''], ['7 d', '7d'], ['30 d', '30d'], ['90 d', '90d']];

/** @param {number} seconds */
function length(seconds) {
  return seconds > 0 && seconds < 1 ? 'under 1 s' : duration(Math.round(seconds));
}

/** @param {Timeline} timeline */
function totals(timeline) {
  const {availability, watch, min, off_hours_seconds: offHours} = timeline;
  return h('div', {class: 'tiles'},
    tile('Availability', availability === null ? 'Unknown' : percentage(availability),
      offHours ? `of the known time, less ${length(offHours)} off hours` : 'of the known time'),
    tile('Present', length(timeline.present_seconds), `at least ${plural(min, 'source')} cached`),
    tile('Absent', length(timeline.absent_seconds),
      watch ? 'too few sources, or overdue' : 'not in the cache'),
    tile('Unknown', length(timeline.unknown_seconds),
      watch ? 'not running, still waiting, or not recorded' : 'not running, or not recorded'));
}

/** @param {Timeline} timeline */
function spansCard(timeline) {
  const spans = timeline.spans.filter(({state}) => state === 'absent' || state === 'unknown');
  const note = spans.length > MOST_SPANS && `the newest ${MOST_SPANS} of ${number(spans.length)}`;
  return spans.length > 0 && card('When it was absent or unknown', note, table([
    ['State', ({state}) => badge(state === 'absent' ? 'bad' : 'idle', STATE_WORDS[state])],
    ['For', span => length(span.seconds)],
    ['From', span => moment(span.since)],
    ['To', span => moment(span.until)],
    ['Look up', ({since, until}) => link('Events', 'events', {since, until})],
  ], spans.slice(-MOST_SPANS).reverse()));
}

/** @param {Timeline} timeline @param {Query} query */
function lifetimesCard(timeline, query) {
  const {since, until, next, lifetime_count: count} = timeline;
  // Later pages must belong to the same range, although time goes on.
  const links = pager('timeline', {...query, since, until}, next);
  return card('From whom', h('div', {class: 'actions'}, plural(count, 'lifetime'), links),
    table(/** @type {Column<Lifetime>[]} */ ([
      ...KEY_COLUMNS,
      ['Peer', origin],
      ['Began', row => moment(row.began)],
      ['Ended', ending, 'prose'],
      ['In this range', row => lifetimeBar(row, timeline), 'prose'],
    ]), timeline.lifetimes, 'No lifetime is recorded in this range.'));
}

/** @param {Query} subject @param {Record<string, string>} query */
async function render(subject, query) {
  /** @type {Timeline} */
  const timeline = await getPast('timeline',
    () => ({...subject, ...rangeOf(query), after: query.after, limit: PAGE_ROWS}));
  const range = `From ${period(timeline.since, timeline.until)}`;
  return [
    totals(timeline),
    card(range, stateLegend(timeline), stateBar(timeline, 'When it was present')),
    timeline.spans_truncated && notice('warn', 'It came and went too often to be drawn in full, ',
      'so the start of the bar is blank. The totals cover the whole range.'),
    gapList(timeline.gaps, 'Time that is not known counts as neither present nor absent.'),
    lifetimesCard(timeline, query),
    spansCard(timeline),
  ];
}

/** @param {Query} range */
async function subjects(range) {
  /** @type {{watches: Watch[], next: string?}} */
  const {watches, next} = await get('watches', {limit: MOST_WATCHES});
  return [
    empty('Name a group, a source, an RP or a peer, to see when its entries were in the cache.'),
    watches.length > 0 && card('Or choose a watch', next && link('All watches', 'watches'),
      h('div', {class: 'actions'},
        watches.map(({name}) => link(name, 'timeline', {watch: name, ...range})))),
  ];
}

/** @type {View} */
export function timelineView(query, signal) {
  const {watch, since, until} = query;
  const subject = watch ? {watch} : addressFilter(query);
  const {links, form} = rangeControls('timeline', query, RANGES);
  return [
    heading(watch ? `Timeline of ${watch}` : 'Timeline', links), form,
    watch ? muted(['This is a ', link('watch', 'watches', {q: watch}), '. You can also ',
      link('choose a source or a group', 'timeline', {since, until}), '.']) :
      filterForm('timeline', subject, {since, until}),
    storeNotice(signal),
    isFiltered(subject) ? live(signal, pace(10), () => render(subject, query)) :
      live(signal, 10, () => subjects({since, until})),
  ];
}
