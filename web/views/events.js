// Events as they happen, or between two times.

import {getEvents, getPast} from '../lib/api.js';
import {h, patch} from '../lib/dom.js';
import {moment, period} from '../lib/format.js';
import {RETRY_SECONDS, failed, live, loading, pace, repeat} from '../lib/poll.js';
import {rangeOf} from '../lib/range.js';
import {EventStream} from '../lib/stream.js';
import {ALARM_EVENTS, PEER_EVENTS, SA_EVENTS, eventList} from '../parts/events.js';
import {addressFilter, choices, filterForm} from '../parts/filters.js';
import {gapList, storeNotice} from '../parts/history.js';
import {pager} from '../parts/pager.js';
import {rangeControls} from '../parts/times.js';
import {badge, card, heading} from '../parts/widgets.js';

const MAX_ROWS = 200;
const DRAW_MS = 400;
const KINDS = [
  ['All', ''], ['Alarms', ALARM_EVENTS], ['Peers', PEER_EVENTS], ['SAs', SA_EVENTS],
  ['Limits', 'limit-reached'], ['Reloads', 'reload'],
];
const RANGES = [['Live', ''], ['1 h', '1h'], ['24 h', '24h'], ['7 d', '7d']];

/** The newest events. It draws on a timer, so its cost does not grow with the event rate. */
class Feed {
  /** @param {Query} filter @param {AbortSignal} signal */
  constructor(filter, signal) {
    this.list = h('div', {}, loading());
    this.status = h('span', {role: 'status'});
    /** @type {DaemonEvent[]} */
    this.events = [];
    /** Events that came by the history, and may come by the stream too. @type {Set<string>} */
    this.filled = new Set();
    this.connected = this.changed = this.paused = false;
    const stream = new EventStream(filter, signal);
    const timer = setInterval(() => this.draw(), DRAW_MS);
    signal.addEventListener('abort', () => clearInterval(timer));
    const follow = () => stream
      .follow(resumed => this.open(filter, resumed), events => this.add(events))
      .finally(() => this.connected = false);
    repeat(signal, RETRY_SECONDS, follow, problem => patch(this.list, failed(problem)));
  }

  /** @param {Query} filter @param {boolean} resumed */
  async open(filter, resumed) {
    if (!resumed) {
      this.events = await getEvents({...filter, limit: MAX_ROWS});
      this.filled = new Set(this.events.map(event => event.id));
    }
    this.connected = this.changed = true;
    this.draw();
  }

  /** @param {DaemonEvent[]} events the oldest first */
  add(events) {
    const fresh = events.filter(event => event.type === 'lost' || !this.filled.has(event.id));
    this.events = [...fresh.slice(-MAX_ROWS).reverse(), ...this.events].slice(0, MAX_ROWS);
    if (fresh.length) this.changed = true;
  }

  draw() {
    const flowing = this.connected ? badge('good', 'Live') : badge('warn', 'Connecting');
    const held = badge('idle', this.changed ? 'Paused, with new events' : 'Paused');
    patch(this.status, this.paused ? held : flowing);
    if (this.paused || !this.changed) return;
    this.changed = false;
    patch(this.list, eventList(this.events, 'No event yet. New ones appear here as they happen.'));
  }
}

/** @param {Feed} feed */
function pauseButton(feed) {
  const button = h('button', {type: 'button'}, 'Pause');
  button.addEventListener('click', () => {
    feed.paused = !feed.paused;
    button.textContent = feed.paused ? 'Resume' : 'Pause';
    feed.draw();
  });
  return button;
}

/** @param {Query} filter @param {Record<string, string>} query */
async function pastEvents(filter, query) {
  const asked = () => ({...filter, ...rangeOf(query), after: query.after});
  const page = await getPast('history', () => ({...asked(), limit: MAX_ROWS}));
  const {since, until} = rangeOf(query);
  const range = since && until ? `From ${period(since, until)}` :
    `${since ? 'Since' : 'Until'} ${moment(since || until || '')}`;
  return [
    gapList(page.gaps, 'Events may be missing from this range.'),
    card(range, pager('events', asked(), page.next),
      eventList(page.events, 'No event is recorded in this range.')),
  ];
}

/** @type {View} */
export function eventsView(query, signal) {
  const {type, since, until} = query;
  const filter = addressFilter(query);
  const feed = since || until ? null : new Feed({...filter, type}, signal);
  const {links, form} = rangeControls('events', query, RANGES);
  return [
    heading('Events', feed && pauseButton(feed), links,
      choices('events', {...query, after: null}, 'type', KINDS)),
    form, filterForm('events', filter, {type, since, until}),
    feed ? card(`The newest ${MAX_ROWS}`, feed.status, feed.list) :
      [storeNotice(signal), live(signal, pace(10), () => pastEvents({...filter, type}, query))],
  ];
}
