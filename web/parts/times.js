// Controls that choose a time or a range. They show local time, and put UTC in the URL, so that a
// link means the same to a colleague in another time zone.

import {h} from '../lib/dom.js';
import {instant, rfc3339} from '../lib/range.js';
import {go} from '../lib/route.js';
import {choices} from './filters.js';
import {muted} from './widgets.js';

/** @param {string | undefined} text */
function localValue(text) {
  const date = new Date(instant(text) || '');
  if (isNaN(date.getTime())) return '';
  return rfc3339(date.getTime() - date.getTimezoneOffset() * 60000).slice(0, -1);
}

/**
 * @param {string} path @param {Record<string, string>} query
 * @param {string[][]} fields each a name and a label; the first must be filled in
 */
function timeForm(path, query, fields) {
  const inputs = fields.map(([name], at) => h('input', {
    type: 'datetime-local', step: 1, name, value: localValue(query[name]), required: at === 0,
    min: '1970-01-02T00:00', max: '9999-12-30T00:00',
  }));
  const form = h('form', {class: 'times'},
    inputs.map((input, at) => h('label', {}, fields[at][1], input)),
    h('div', {class: 'actions'}, h('button', {class: 'primary'}, 'Show'),
      muted(`Time zone: ${Intl.DateTimeFormat().resolvedOptions().timeZone}`)));
  form.addEventListener('submit', event => {
    event.preventDefault();
    const times = inputs.map(({name, value}) => [name, value && rfc3339(Date.parse(value))]);
    go(path, {...query, after: null, ...Object.fromEntries(times)});
  });
  return form;
}

/**
 * Links for the usual times, and a form for any other, which is hidden until it is wanted.
 * @param {string} path @param {Record<string, string>} query
 * @param {string[][]} usual each a label and a value for the first field @param {string[][]} fields
 */
function timeControls(path, query, usual, fields) {
  const [[name]] = fields;
  const isUsual = !query.until && usual.some(([, value]) => value === (query[name] || ''));
  const links = choices(path, {...query, until: null, after: null}, name, usual);
  if (!isUsual) links.querySelector('[aria-current=true]')?.setAttribute('aria-current', 'false');
  const form = timeForm(path, query, fields);
  const toggle = h('button', {type: 'button', 'aria-current': String(!isUsual)}, 'Other…');
  /** @param {boolean} open */
  function setOpen(open) {
    form.hidden = !open;
    toggle.setAttribute('aria-expanded', String(open));
  }
  setOpen(!isUsual);
  toggle.addEventListener('click', () => setOpen(form.hidden));
  links.append(toggle);
  return {links, form};
}

/** @param {string} path @param {Record<string, string>} query @param {string[][]} usual */
export function rangeControls(path, query, usual) {
  return timeControls(path, query, usual, [['since', 'From'], ['until', 'To (empty for now)']]);
}

/** @param {string} path @param {Record<string, string>} query @param {string[][]} usual */
export function momentControls(path, query, usual) {
  return timeControls(path, query, usual, [['at', 'At']]);
}
