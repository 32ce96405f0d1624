// Controls that narrow a view. Their values live in its URL.

import {PREFIX_PATTERN} from '../lib/address.js';
import {h} from '../lib/dom.js';
import {go, href} from '../lib/route.js';
import {link} from './widgets.js';

const FIELDS = {group: 'Group', source: 'Source', rp: 'RP', peer: 'Peer'};

/** @param {Query} query @returns {Query} */
export function addressFilter(query) {
  return Object.fromEntries([...Object.keys(FIELDS), 'name'].map(name => [name, query[name]]));
}

/** @param {Query} filter */
export function isFiltered(filter) {
  return Object.values(filter).some(Boolean);
}

/**
 * @param {string} path @param {Query} filter @param {Query} kept the rest of the URL
 * @param {string[]} without fields that do not apply
 */
export function filterForm(path, filter, kept, without = []) {
  const fields = Object.entries(FIELDS).filter(([name]) => !without.includes(name));
  const inputs = fields.map(([name, label]) => h('label', {}, label, h('input', {
    name, value: filter[name] || '', placeholder: 'Address or prefix', autocomplete: 'off',
    pattern: ` *(${PREFIX_PATTERN})? *`, title: 'An address, or a prefix such as 233.252.0.0/24',
  })));
  const byName = h('label', {}, 'Group name', h('input', {
    name: 'name', value: filter.name || '', placeholder: 'Part of a name', autocomplete: 'off',
  }));
  const form = h('form', {class: 'filters'}, inputs, byName, h('div', {class: 'actions'},
    h('button', {class: 'primary'}, 'Search'), isFiltered(filter) && link('Clear', path, kept)));
  form.addEventListener('submit', event => {
    event.preventDefault();
    const typed = [...form.querySelectorAll('input')].map(({name, value}) => [name, value.trim()]);
    go(path, {...kept, ...Object.fromEntries(typed)});
  });
  return form;
}

/**
 * One field, which sets `q`.
 * @param {string} path @param {Query} query @param {string} label @param {string} placeholder
 */
export function searchForm(path, query, label, placeholder) {
  const input = h('input',
    {name: 'q', value: query.q || '', autocomplete: 'off', 'aria-label': label, placeholder});
  const form = h('form', {role: 'search'}, input);
  form.addEventListener('submit', event => {
    event.preventDefault();
    go(path, {...query, q: input.value.trim()});
  });
  return form;
}

/**
 * Links that set one parameter. The value '' is the default.
 * @param {string} path @param {Query} query @param {string} name @param {string[][]} options
 */
export function choices(path, query, name, options) {
  return h('div', {class: 'choices'}, options.map(([label, value]) => h('a', {
    href: href(path, {...query, [name]: value}),
    'aria-current': String(value === (query[name] || '')),
  }, label)));
}
