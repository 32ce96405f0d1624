// Links between the pages of a long list.

import {h} from '../lib/dom.js';
import {number} from '../lib/format.js';
import {href} from '../lib/route.js';

/**
 * Cursors lead only forward, so the way back is noted here.
 * @type {Map<string, string>}
 */
const previous = new Map();

/** @param {string} path @param {Query} query @param {string?} next */
export function pager(path, query, next) {
  const current = href(path, query);
  if (next) previous.set(href(path, {...query, after: next}), current);
  return (Boolean(query.after) || next) && h('nav', {class: 'choices', 'aria-label': 'Pages'},
    h('a', {href: Boolean(query.after) && href(path, {...query, after: null})}, 'First'),
    h('a', {href: previous.get(current) || null}, 'Previous'),
    h('a', {href: next && href(path, {...query, after: next})}, 'Next'));
}

/**
 * The page that `query.page` names, of a list that is all here.
 * @template Row
 * @param {string} path @param {Query} query @param {Row[]} all @param {number} size
 */
export function numberedPager(path, query, all, size) {
  const last = Math.max(1, Math.ceil(all.length / size));
  const page = Math.min(Math.max(1, Math.floor(Number(query.page)) || 1), last);
  /** @param {string} label @param {number} to */
  const step = (label, to) => h('a',
    {href: to !== page && to >= 1 && to <= last && href(path, {...query, page: to})}, label);
  return {
    rows: all.slice((page - 1) * size, page * size),
    links: last > 1 && h('nav', {class: 'choices', 'aria-label': 'Pages'},
      step('First', 1), step('Previous', page - 1),
      h('span', {}, `${number(page)} of ${number(last)}`), step('Next', page + 1),
      step('Last', last)),
  };
}
