// Numbers and times as people read them.

/** @type {[string, number][]} */
const UNITS = [['d', 86400], ['h', 3600], ['min', 60], ['s', 1]];
const NUMBER = new Intl.NumberFormat('en', {maximumFractionDigits: 1});
let skewMs = 0;

/**
 * Ages are told by the daemon's clock, which the browser's may not agree with. A small
 * difference is only the rounding of the Date header.
 * @param {number} daemonMs
 */
export function setClock(daemonMs) {
  const difference = daemonMs - Date.now();
  skewMs = Math.abs(difference) > 3000 ? difference : 0;
}

export function daemonNow() {
  return Date.now() + skewMs;
}

/** @param {string} time */
export function secondsSince(time) {
  return Math.max(0, (daemonNow() - Date.parse(time)) / 1000);
}

/** @param {number} value */
export function number(value) {
  return NUMBER.format(value);
}

/** @param {number} count @param {string} one @param {string} many */
export function plural(count, one, many = `${one}s`) {
  return `${number(count)} ${count === 1 ? one : many}`;
}

/**
 * Rounded down, so that 100% means all of it.
 * @param {number} share
 */
export function percentage(share) {
  return `${Math.floor(Math.round(share * 1e6) / 10) / 1000}%`;
}

/** @param {number} count */
export function bytes(count) {
  return count < 2 ** 20 ? `${number(count / 2 ** 10)} KiB` : `${number(count / 2 ** 20)} MiB`;
}

/**
 * In its two largest units.
 * @param {number?} seconds
 */
export function duration(seconds) {
  if (seconds === null) return null;
  const at = UNITS.findIndex(([, size]) => seconds >= size || size === 1);
  const [[unit, size], [smallUnit, smallSize] = UNITS[at]] = UNITS.slice(at);
  const rest = Math.floor(seconds % size / smallSize);
  return `${Math.floor(seconds / size)} ${unit}${rest ? ` ${rest} ${smallUnit}` : ''}`;
}

/**
 * The local time of day.
 * @param {string | number} time
 */
export function timeOfDay(time) {
  return new Date(time).toTimeString().slice(0, 8);
}

/**
 * The local time, with the date unless that is today, and the year unless that is this one.
 * @param {string | number} time
 */
export function moment(time) {
  const date = new Date(time);
  const today = new Date();
  if (date.toDateString() === today.toDateString()) return timeOfDay(time);
  const year = date.getFullYear() === today.getFullYear() ? undefined : 'numeric';
  const day = date.toLocaleDateString('en', {year, month: 'short', day: 'numeric'});
  return `${day}, ${timeOfDay(time)}`;
}

/**
 * After a start on another day, a bare time of day would seem to belong to that day.
 * @param {string} since @param {string} until
 */
export function period(since, until) {
  const [start, end] = [moment(since), moment(until)];
  const today = end === timeOfDay(until) && start !== timeOfDay(since);
  return `${start} to ${today ? 'today, ' : ''}${end}`;
}

/** @param {string} text @param {number} most */
export function shortened(text, most = 24) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}
