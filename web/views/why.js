// Is this group, source or RP known, and if not, why? The verdict and its words are the daemon's.

import {canBeRp, isQuestion} from '../lib/address.js';
import {get, getEvents, getPeers} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {live, orProblem} from '../lib/poll.js';
import {go} from '../lib/route.js';
import {SA_EVENTS, eventList} from '../parts/events.js';
import {evidenceCards, subjectOf} from '../parts/evidence.js';
import {rpfCard} from '../parts/rpf.js';
import {banner, card, facts, heading, link, muted, notice, when} from '../parts/widgets.js';

const MOST_RPS = 3;
const MOST_EVENTS = 10;

/** @param {string} question */
function questionForm(question) {
  const input = h('input', {
    value: question, autofocus: !question, autocomplete: 'off', spellcheck: 'false',
    'aria-label': 'Group, source or RP', placeholder: 'A group, a source or an RP',
  });
  const form = h('form', {class: 'question'}, input, h('button', {class: 'primary'}, 'Explain'));
  form.addEventListener('submit', event => {
    event.preventDefault();
    go('why', {q: input.value.trim()});
  });
  return form;
}

function help() {
  return card('Is it known, since when and from whom, or else why not?', null, facts([
    ['A group', h('code', {}, '233.252.0.1')],
    ['A source or an RP', h('code', {}, '192.0.2.1')],
    ['One source of a group', h('code', {}, '192.0.2.1 233.252.0.1')],
    ['Everything in a prefix', h('code', {}, '233.252.0.0/24')],
  ]));
}

/** @param {Query} filter */
async function eventsCard(filter) {
  const events = await getEvents({...filter, type: SA_EVENTS, limit: MOST_EVENTS});
  return events.length > 0 &&
    card('When it came and went', link('Follow live', 'events', filter), eventList(events, ''));
}

/** @param {Why} why @param {Peer[]} peers @param {Query} query */
async function findings(why, peers, query) {
  const filter = subjectOf(why);
  const subject = Object.entries(filter).map(([role, address]) => `${role} ${address}`).join(', ');
  const since = why.since && muted(['This has been so since ', when(why.since), '.']);
  return [
    h('div', {class: 'heading'},
      h('h2', {class: 'subject'}, subject), link('Its timeline', 'timeline', filter)),
    banner({tone: why.tone, title: why.title, lines: [...why.sentences, since]}),
    evidenceCards(why, peers, query),
    await orProblem(eventsCard(filter)),
  ];
}

/**
 * Peer-RPF does not apply to a local source, which has no peer. A lone address of which nothing
 * is known may be an RP.
 * @param {Why} why
 */
function rpsOf(why) {
  const refused = why.copies.filter(copy => !copy.accepted);
  const learned = [...refused, ...why.entries, why.departure].map(row => row?.peer && row.rp);
  const lone = why.verdict === 'not-known' && !why.group ? why.source : null;
  return [why.rp, lone, ...learned].flatMap(rp => rp && canBeRp(rp) ? [rp] : []);
}

/** @param {Query} query */
async function answer(query) {
  /** @type {[Peer[], Why]} */
  const [peers, first] = await Promise.all([getPeers(), get('why', {q: query.q})]);
  const answers = [first];
  if (first.also_rp) answers.push(await get('why', {group: first.group, rp: first.source}));
  const rps = [...new Set(answers.flatMap(rpsOf))].slice(0, MOST_RPS);
  return Promise.all([
    ...answers.map(why => findings(why, peers, query)), ...rps.map(rp => rpfCard(rp, peers))]);
}

/** @type {View} */
export function whyView({q: question = '', rows}, signal) {
  const hint = question && notice('warn',
    `“${question}” is not a group, a source or an RP. Ask in one of these ways, or `,
    link('look for it among the group names', 'cache', {name: question}), '.');
  return [
    heading('Why?'), questionForm(question),
    isQuestion(question) ? live(signal, 5, () => answer({q: question, rows})) : [hint, help()],
  ];
}
