// A board of the watches for a wall screen. Each state has its own word, sign and frame, so the
// board needs no colour.

import {get} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {duration, number, plural, secondsSince} from '../lib/format.js';
import {live} from '../lib/poll.js';
import {href, vrfWords} from '../lib/route.js';
import {searchForm} from '../parts/filters.js';
import {empty, heading, link} from '../parts/widgets.js';

const MOST_TILES = 240;

/**
 * In the order of the board, which has trouble first.
 * @type {Map<string, [tone: Tone, sign: string, word: string]>}
 */
const STATES = new Map([
  ['missing', ['bad', '✕', 'Missing']],
  ['unexpected', ['warn', '!', 'Unexpected']],
  ['excess', ['warn', '!', 'Too many']],
  ['waiting', ['idle', '?', 'Waiting']],
  ['present', ['good', '✓', 'Present']],
  ['off-hours', ['idle', '–', 'Off hours']],
]);

/** @param {string} state */
function look(state) {
  return STATES.get(state) || ['warn', '?', state];
}

/** @param {Watch} watch */
function expected({min, max}) {
  if (max === null) return `at least ${number(min)}`;
  return min === max ? number(min) : `${number(min)} to ${number(max)}`;
}

/** @param {Watch} watch */
function tile(watch) {
  const [tone, sign, word] = look(watch.state);
  const group = watch.group.replace(/\/32$/, '');
  return h('li', {}, h('a', {class: `watch ${tone} ${watch.state}`, href: href('why', {q: group})},
    h('strong', {}, h('span', {'aria-hidden': 'true'}, `${sign} `), word),
    h('h2', {}, watch.name),
    h('p', {}, watch.group_name && [h('bdi', {}, watch.group_name), ' · '], group),
    h('p', {}, watch.state === 'off-hours' ? `Expected ${watch.during}` :
      `${plural(watch.sources, 'source')}, ${expected(watch)} expected`),
    h('p', {}, `For ${duration(secondsSince(watch.since))}`)),
  h('a', {class: 'past', href: href('timeline', {watch: watch.name})}, 'Timeline'));
}

/** @param {Watch[]} watches @param {string} search */
function board(watches, search) {
  if (!watches.length) {
    return empty(
      `No watch is configured. Run "msdpctl${vrfWords('--vrf')} baseline" to get watch lines.`);
  }
  const matches = watches.filter(({name, group, group_name: groupName}) =>
    `${name} ${group} ${groupName || ''}`.toLowerCase().includes(search.toLowerCase()));
  if (!matches.length) return empty('No watch matches.');
  const states = [...new Set([...STATES.keys(), ...matches.map(watch => watch.state)])];
  const byState = states.map(state => matches.filter(watch => watch.state === state))
    .filter(alike => alike.length);
  const hidden = matches.length - MOST_TILES;
  return [
    h('p', {class: 'totals'}, byState.map(alike =>
      `${number(alike.length)} ${look(alike[0].state)[2].toLowerCase()}`).join(' · ')),
    h('ul', {class: 'board'}, byState.flat().slice(0, MOST_TILES).map(tile)),
    hidden > 0 && empty(`${number(hidden)} more are not shown. Search to find one.`),
  ];
}

/** @type {View} */
export function watchesView({q: search = ''}, signal) {
  return [
    heading('Watches', search && link('Show all', 'watches'),
      searchForm('watches', {q: search}, 'Search the watches', 'Watch, group or name')),
    live(signal, 2, async () => board((await get('watches')).watches, search)),
  ];
}
