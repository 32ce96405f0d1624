// The daemon's samples over time, drawn by Chart.js. No line crosses a time that has no samples.

import {getPast} from '../lib/api.js';
import {h, patch} from '../lib/dom.js';
import {duration, moment, number} from '../lib/format.js';
import {failed, pace, repeat} from '../lib/poll.js';
import {rangeOf, ticks} from '../lib/range.js';
import {gapList} from './history.js';
import {card, columns, empty, muted} from './widgets.js';

/** @typedef {[label: string, key: string, colour: string]} Series */
/** @typedef {{x: number, sample: Sample?}} Point */
/** @typedef {{from: number, to: number, points: Point[], gaps: Gap[]}} Plot */

const SAMPLE_SECONDS = 10;
const TICK_PIXELS = 90;
const HATCH_PIXELS = 8;
// Just under six hours, which is as much as the daemon gives without joining samples.
const LATEST = '359m';
/** @type {Series[]} */
const SIZE = [['Entries', 'sa_count', 'info']];
/** @type {Series[]} */
const RATES = [
  ['In', 'in_entries_per_second', 'info'], ['Out', 'out_entries_per_second', 'violet'],
  ['New', 'added_per_second', 'good'], ['Expired', 'expired_per_second', 'idle'],
  ['Refused', 'refused_per_second', 'bad'],
];

/** @param {string} name */
function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/**
 * A point without a sample breaks the line. That is wherever samples are missing, or a gap begins
 * between two of them, however short it is.
 * @param {Samples} answer @returns {Point[]}
 */
function pointsOf({samples, gaps, interval_seconds: step}) {
  const starts = gaps.map(gap => Date.parse(gap.since || ''));
  return samples.flatMap((sample, at) => {
    const x = Date.parse(sample.time);
    const before = at > 0 ? Date.parse(samples[at - 1].time) : x;
    const broken = x - before > 2500 * step || starts.some(start => start >= before && start < x);
    return [...broken ? [{x: (before + x) / 2, sample: null}] : [], {x, sample}];
  });
}

/**
 * @param {Samples} answer @param {boolean} fitted to start at the first sample, if there is one
 * @returns {Plot}
 */
function plotOf(answer, fitted) {
  const points = pointsOf(answer);
  const to = Date.parse(answer.until);
  const from = fitted && points.length ? Math.min(points[0].x, to - SAMPLE_SECONDS * 1000) :
    Date.parse(answer.since);
  return {from, to, points, gaps: answer.gaps.filter(gap => Date.parse(gap.until) > from)};
}

/** @param {any} chart @param {Gap[]} gaps */
function hatchGaps({ctx, chartArea: {top, bottom, left, right, height}, scales}, gaps) {
  ctx.save();
  ctx.beginPath();
  for (const {since, until} of gaps) {
    const from = since ? Math.max(left, scales.x.getPixelForValue(Date.parse(since))) : left;
    const to = Math.min(right, scales.x.getPixelForValue(Date.parse(until)));
    ctx.rect(from, top, Math.max(to - from, 2), height);
  }
  ctx.fillStyle = `${colour('edge')}44`;
  ctx.fill();
  ctx.clip();
  ctx.beginPath();
  for (let x = left - height; x < right; x += HATCH_PIXELS) {
    ctx.moveTo(x, bottom);
    ctx.lineTo(x + height, top);
  }
  ctx.strokeStyle = colour('edge');
  ctx.stroke();
  ctx.restore();
}

/** @param {Series[]} series @param {Plot} plot */
function options(series, {from, to}) {
  const style = {color: colour('muted'), maxRotation: 0};
  const grid = {color: colour('line'), drawBorder: false};
  return {
    animation: false, maintainAspectRatio: false, parsing: false, locale: 'en',
    interaction: {mode: 'index', intersect: false},
    scales: {
      x: {
        type: 'linear', min: from, max: to, grid: {...grid, display: false},
        afterBuildTicks: (/** @type {any} */ axis) =>
          axis.ticks = ticks(from, to, axis.chart.width / TICK_PIXELS),
        ticks: {...style, callback: (/** @type {any[]} */ ...[, at, all]) => all[at].label},
      },
      y: {beginAtZero: true, suggestedMax: 1, grace: '5%', grid,
        ticks: {...style, maxTicksLimit: 6, precision: series === SIZE ? 0 : 1}},
    },
    plugins: {
      legend: {display: false},
      tooltip: {callbacks: {title: (/** @type {any[]} */ [item]) => item && moment(item.parsed.x)}},
    },
  };
}

/**
 * Where a point stands for many samples, their lowest and highest show a short drop or storm.
 * @param {Series[]} series @param {Point[]} points
 */
function datasets(series, points) {
  /** @param {string} key */
  const data = key => points.map(({x, sample}) => ({x, y: sample && sample[key]}));
  const pointRadius =
    points.map((_, at) => points[at - 1]?.sample || points[at + 1]?.sample ? 0 : 2);
  const lines = series.map(([label, key, tone]) => ({
    label, data: data(key), borderColor: colour(tone), borderWidth: 1.5, pointRadius,
    fill: series === SIZE, backgroundColor: colour(tone) + (series === SIZE ? '22' : ''),
  }));
  const varies = points.some(({sample}) => sample && sample.min_sa_count < sample.max_sa_count);
  const extremes = [['Lowest', 'min_sa_count'], ['Highest', 'max_sa_count']].map(([label, key]) =>
    ({label, data: data(key), borderColor: `${colour('info')}77`, borderWidth: 1, pointRadius}));
  return series === SIZE && varies ? [...lines, ...extremes] : lines;
}

/** @param {string} title @param {Series[]} series @param {AbortSignal} signal */
function timeChart(title, series, signal) {
  const canvas = h('canvas', {role: 'img', 'aria-label': title});
  const legend = series.map(([label, , tone]) => h('span', {class: `key ${tone}`}, label));
  const element = card(title, legend, h('div', {class: 'chart'}, canvas));
  /** @type {Gap[]} */
  let gaps = [];
  const chart = new window.Chart(canvas, {
    type: 'line',
    options: {maintainAspectRatio: false, scales: {x: {display: false}, y: {display: false}}},
    plugins: [{id: 'gaps', beforeDatasetsDraw: (/** @type {any} */ self) => hatchGaps(self, gaps)}],
  });
  signal.addEventListener('abort', () => chart.destroy());

  /** @param {Plot} plot */
  function draw(plot) {
    const last = plot.points.slice(-1).flatMap(({sample}) =>
      sample ? series.map(([label, key]) => `${label} ${number(sample[key])}`) : []);
    canvas.setAttribute('aria-label', `${title}: ${last.join(', ') || 'no samples'}`);
    gaps = plot.gaps;
    chart.options = options(series, plot);
    chart.data.datasets = datasets(series, plot.points);
    chart.update();
  }
  return {element, draw};
}

/** @param {Record<string, string>} query @param {AbortSignal} signal */
export function sampleCharts(query, signal) {
  if (!window.Chart) {
    return card('Charts', null, empty('Charts need the package libjs-chart.js on this speaker.'));
  }
  window.Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  const charts = [
    timeChart('Cache size', SIZE, signal), timeChart('SA entries a second', RATES, signal)];
  const row = columns(charts.map(chart => chart.element));
  const notes = h('div', {class: 'stack'});
  /** @type {Plot?} */
  let plot = null;
  const draw = () => charts.forEach(chart => plot && !signal.aborted && chart.draw(plot));
  window.addEventListener('themechange', draw, {signal});
  repeat(signal, pace(SAMPLE_SECONDS / 2), async () => {
    /** @type {Samples} */
    const answer = await getPast('samples', () => rangeOf(query, LATEST));
    const step = answer.interval_seconds;
    plot = plotOf(answer, !query.since && !query.until);
    row.hidden = false;
    draw();
    patch(notes, [
      step > SAMPLE_SECONDS && muted(`Each point stands for ${duration(step)}.`),
      gapList(plot.gaps, 'The charts are hatched where samples are missing.')]);
  }, problem => {
    row.hidden = true;
    patch(notes, failed(problem));
  });
  return [row, notes];
}
