// The state of the history store, and what an answer from it lacks.

import {get} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {bytes, moment, number, period, plural} from '../lib/format.js';
import {live} from '../lib/poll.js';
import {badge, card, facts, muted, notice} from './widgets.js';

const MOST_GAPS = 5;

function howToTurnOn() {
  return ['No history is stored, so msdpd knows only what is still in its memory. To keep it, ',
    'create a directory that msdpd can write to, add ', h('code', {}, 'state-directory PATH'),
    ' to msdpd.conf, and reload.'];
}

/** @param {Stats} stats */
export function storeCard({history: store}) {
  if (store.state === 'off') {
    return card('History', badge('idle', 'Off'), h('p', {class: 'muted'}, howToTurnOn()));
  }
  return card('History', store.state === 'ok' ? badge('good', 'Stored') : badge('bad', 'Failing'),
    store.problem && notice('bad', store.problem),
    facts([
      ['Kept for', plural(store.keep_days, 'day')],
      ['Size', [bytes(store.bytes), muted(` of at most ${bytes(store.max_bytes)}`)]],
      ['Waiting to be written', plural(store.waiting_events, 'event')],
      ['Lost', store.lost_records ?
        badge('warn', plural(store.lost_records, 'record')) : 'Nothing'],
    ]));
}

/**
 * For a view of the past: says if there is no store, or if it is failing.
 * @param {AbortSignal} signal
 */
export function storeNotice(signal) {
  const region = live(signal, 5, async () => {
    /** @type {Stats} */
    const {history: store} = await get('stats');
    if (store.state === 'off') return notice('idle', howToTurnOn());
    return store.state !== 'ok' && notice('bad', `The history store is failing: ${store.problem}`);
  });
  region.replaceChildren();
  return region;
}

/** @param {Gap} gap */
function gapItem({since, until, detail}) {
  const span = since ? period(since, until) : `Before ${moment(until)}`;
  return h('li', {}, h('strong', {}, `${span}: `), detail);
}

/**
 * The newest gaps, in the daemon's words.
 * @param {Gap[]} gaps the oldest first @param {string} lead
 */
export function gapList(gaps, lead) {
  const more = gaps.length - MOST_GAPS;
  return gaps.length > 0 && h('div', {class: 'notice idle gaps'}, h('p', {}, lead),
    h('ul', {}, gaps.slice(-MOST_GAPS).reverse().map(gapItem),
      more > 0 && h('li', {}, `And ${number(more)} more before that. Choose an earlier range.`)));
}
