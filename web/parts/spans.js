// Bars along a time axis. Absence is solid and tall, presence is solid and low, and unknown time is
// hatched, so that the three differ without colour.

import {h, svg} from '../lib/dom.js';
import {ticks} from '../lib/range.js';

/** @typedef {{since: string, until: string}} Period */

// Spans of one state that are closer than this, in percent, are drawn as one.
const FINEST = 0.1;
// A short absence must still be seen.
const THINNEST = 0.25;
/** @type {Record<string, string>} */
export const STATE_WORDS = {
  'present': 'Present', 'off-hours': 'Off hours', 'unknown': 'Unknown', 'absent': 'Absent',
};

/** @param {number} ms @param {Period} range */
function percent(ms, {since, until}) {
  const start = Date.parse(since);
  return Math.min(100, Math.max(0, 100 * (ms - start) / (Date.parse(until) - start || 1)));
}

/** @param {string} state @param {Period[]} periods the oldest first @param {Period} range */
function boxes(state, periods, range) {
  /** @type {number[][]} */
  const runs = [];
  for (const {since, until} of periods) {
    const [from, to] = [since, until].map(time => percent(Date.parse(time), range));
    const last = runs[runs.length - 1];
    if (last && from - last[1] < FINEST) last[1] = to;
    else runs.push([from, to]);
  }
  const low = state === 'present' || state === 'off-hours';
  return runs.map(([from, to]) => svg('rect', {
    class: state, fill: state === 'unknown' && 'url(#hatch)',
    x: `${Math.min(from, 100 - THINNEST)}%`, width: `${Math.max(to - from, THINNEST)}%`,
    y: low ? '20%' : 0, height: low ? '60%' : '100%',
  }));
}

/** @param {Timeline} timeline @param {string} state */
function stateBoxes(timeline, state) {
  return boxes(state, timeline.spans.filter(span => span.state === state), timeline);
}

/** @param {Period} range @param {number} most ticks @param {string} screen that shows it */
function axis(range, most, screen) {
  const margin = 25 / most;
  return svg('svg', {class: `axis ${screen}`, 'aria-hidden': 'true'},
    ticks(Date.parse(range.since), Date.parse(range.until), most).map(({value, label}) => {
      const at = percent(value, range);
      const anchor = at < margin ? 'start' : at > 100 - margin ? 'end' : 'middle';
      return [svg('line', {x1: `${at}%`, x2: `${at}%`, y1: 0, y2: 5}),
        svg('text', {x: `${at}%`, y: 18, 'text-anchor': anchor}, label)];
    }));
}

/**
 * It also defines the hatching that the bars of lifetimes use.
 * @param {Timeline} timeline @param {string} label
 */
export function stateBar(timeline, label) {
  const hatch = svg('pattern',
    {id: 'hatch', width: 6, height: 6, patternUnits: 'userSpaceOnUse',
      patternTransform: 'rotate(45)'},
    svg('rect', {width: 6, height: 6}), svg('line', {x1: 3, x2: 3, y1: 0, y2: 6}));
  return [
    svg('svg', {class: 'spans whole', role: 'img', 'aria-label': label}, svg('defs', {}, hatch),
      Object.keys(STATE_WORDS).map(state => stateBoxes(timeline, state))),
    axis(timeline, 8, 'large'), axis(timeline, 3, 'small'),
  ];
}

/** @param {Timeline} timeline */
export function stateLegend({watch}) {
  return Object.entries(STATE_WORDS).filter(([state]) => watch || state !== 'off-hours')
    .map(([state, word]) => h('span', {class: `key state ${state}`}, word));
}

/**
 * A lifetime goes on across a restart, but nobody saw it meanwhile, so unknown time covers it.
 * @param {Lifetime} lifetime @param {Timeline} timeline
 */
export function lifetimeBar({began, ended}, timeline) {
  return svg('svg', {class: 'spans', 'aria-hidden': 'true'},
    boxes('present', [{since: began, until: ended || timeline.until}], timeline),
    stateBoxes(timeline, 'unknown'));
}
