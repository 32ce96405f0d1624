// The small pieces that every view is made of.

import {h, nodes} from '../lib/dom.js';
import {duration, moment, secondsSince} from '../lib/format.js';
import {href} from '../lib/route.js';

/** @param {string} title @param {Child[]} actions */
export function heading(title, ...actions) {
  return h('div', {class: 'heading'},
    h('h1', {}, title), h('div', {class: 'actions'}, ...actions));
}

/** @param {string} title @param {Child} aside @param {Child[]} content */
export function card(title, aside, ...content) {
  return h('section', {class: 'card', 'aria-label': title},
    h('header', {}, h('h2', {}, title), h('div', {class: 'muted'}, aside)), ...content);
}

/** @param {string} name @param {Child} figure @param {string} note @param {string} [target] */
export function tile(name, figure, note, target) {
  return h(target ? 'a' : 'div', {class: 'card tile', href: target || null},
    muted(name), h('strong', {}, figure), muted(note));
}

/** @param {Child[]} cards */
export function columns(...cards) {
  return h('div', {class: 'columns'}, ...cards);
}

/** @param {Child} content */
export function empty(content) {
  return h('p', {class: 'empty'}, content);
}

/** @param {Child} content */
export function muted(content) {
  return h('span', {class: 'muted'}, content);
}

/** @param {Tone} tone @param {string} text */
export function badge(tone, text) {
  return h('span', {class: `badge ${tone}`}, text);
}

/** @param {Verdict} verdict */
export function banner({tone, title, lines}) {
  return h('section', {class: `banner ${tone}`},
    h('h2', {}, title), lines.map(line => line && h('p', {}, line)));
}

/** @param {Tone} tone @param {Child[]} content */
export function notice(tone, ...content) {
  return h('p', {class: `notice ${tone}`, role: tone === 'idle' ? 'note' : 'alert'}, content);
}

/** @param {Child} value */
export function orDash(value) {
  return nodes(value).length ? value : muted('–');
}

/** @param {[string, Child][]} pairs */
export function facts(pairs) {
  return h('dl', {class: 'facts'}, pairs.map(([name, value]) =>
    h('div', {}, h('dt', {}, name), h('dd', {}, orDash(value)))));
}

/** @param {Child} label @param {Child} figure @param {number} share @param {Tone} tone */
export function bar(label, figure, share, tone) {
  return h('li', {class: 'share'}, h('span', {}, label), h('span', {}, figure),
    h('progress', {class: tone, value: share, 'aria-hidden': 'true'}));
}

/** @param {string?} time */
export function ago(time) {
  return time && h('time', {datetime: time, title: time}, `${duration(secondsSince(time))} ago`);
}

/** @param {string} time */
export function when(time) {
  return [moment(time), ' (', ago(time), ')'];
}

/** @param {string} text @param {string} path @param {Query} [query] */
export function link(text, path, query) {
  return h('a', {href: href(path, query)}, text);
}

/** @param {string} group @param {string?} [name] */
export function groupLink(group, name) {
  return [whyLink(group), name ? [' ', h('bdi', {class: 'group-name muted'}, name)] : null];
}

/** @param {string} address @param {string} question */
export function whyLink(address, question = address) {
  return h('a', {class: 'address', href: href('why', {q: question})}, address);
}
