// Times in a view's URL. One is either RFC 3339, or an age such as 15m, 2h or 3d, which moves on
// with the daemon's clock. Anything else goes to the daemon as it is, which says what is wrong.

import {daemonNow} from './format.js';

/** @type {Record<string, number>} */
const UNIT_MS = {s: 1000, m: 60000, h: 3600000, d: 86400000};
const MINUTE = 60;
const HOUR = 3600;
const DAY = 86400;
const TICK_SECONDS = [
  1, 2, 5, 10, 30, MINUTE, 2 * MINUTE, 5 * MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR,
  2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 3 * DAY, 7 * DAY, 14 * DAY, 30 * DAY];

/** @param {number} ms */
export function rfc3339(ms) {
  return new Date(ms).toISOString().replace(/\.\d+Z$/, 'Z');
}

/**
 * A time as the API takes it.
 * @param {string | undefined} text @param {number} now what an age is counted back from
 */
export function instant(text, now = daemonNow()) {
  const [, count, unit] = /^(\d{1,7})([smhd])$/.exec(text || '') || [];
  return count ? rfc3339(Math.max(0, now - Number(count) * UNIT_MS[unit])) : text;
}

/**
 * @param {Record<string, string>} query
 * @param {string} [length] of a range that has no start
 */
export function rangeOf({since, until}, length) {
  const end = instant(until);
  return {since: instant(since) || instant(length, Date.parse(end || '') || undefined), until: end};
}

/**
 * Round local times between two others, with their labels.
 * @param {number} from @param {number} to @param {number} most
 */
export function ticks(from, to, most) {
  const closest = (to - from) / 1000 / most;
  const step = TICK_SECONDS.find(seconds => seconds >= closest) || Math.ceil(closest / DAY) * DAY;
  const midnight = new Date(from);
  midnight.setHours(0, 0, 0, 0);
  const passed = (from - midnight.getTime()) / 1000 - (step < HOUR ? 0 : HOUR);
  const found = [];
  for (let count = Math.max(0, Math.floor(passed / step)); ; count++) {
    // Long steps are counted on the local clock, so that they stay round when summer time ends.
    const date = new Date(midnight.getTime() + (step < HOUR ? count * step * 1000 : 0));
    if (step >= HOUR) date.setHours(count * step / HOUR);
    if (!(date.getTime() <= to)) return found;
    const time = date.toTimeString().slice(0, step < MINUTE ? 8 : 5);
    const label = step >= DAY || time === '00:00' ?
      date.toLocaleDateString('en', {month: 'short', day: 'numeric'}) : time;
    if (date.getTime() >= from) found.push({value: date.getTime(), label});
  }
}
