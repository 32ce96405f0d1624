// Tables. On a phone each row becomes a block, so each cell carries its column's title.

import {h} from '../lib/dom.js';
import {empty, orDash} from './widgets.js';

/**
 * @template Row
 * @param {Column<Row>[]} columns @param {Row[]} rows @param {string} nothing
 * @param {(column: number) => Child} [sortLink] what stands in place of a column's title
 */
export function table(columns, rows, nothing = '', sortLink) {
  if (!rows.length) return empty(nothing);
  const titles = columns.map(([title, , kind = null], at) =>
    h('th', {scope: 'col', class: kind}, sortLink ? sortLink(at) : title));
  const body = rows.map(row => h('tr', {}, columns.map(([title, cell, kind = null]) =>
    h('td', {'data-title': title, class: kind}, orDash(cell(row))))));
  return h('div', {class: columns.length > 3 ? 'table wide' : 'table'},
    h('table', {}, h('thead', {class: sortLink ? 'sorts' : null}, h('tr', {}, titles)),
      h('tbody', {}, body)));
}
