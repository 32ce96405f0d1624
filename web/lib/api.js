// Requests to the daemon, and what they reveal about the connection to it.

import {setClock} from './format.js';
import {here, withQuery} from './route.js';

const ANSWER_SECONDS = 10;
const LONGEST_PAGE = 10000;
const TOKEN_KEY = `msdpd-token ${location.pathname}`;

let hasAnswered = false;

/** The daemon answered with an error. */
export class Problem extends Error {}

/** The daemon did not answer, or wants a token. */
export class NoAccess extends Error {}

/** Tells of each answer by an event: `up`, `down` or `locked`. */
export const connection = new EventTarget();

export function hasToken() {
  return sessionStorage.getItem(TOKEN_KEY) !== null;
}

/** @param {string} token */
export function setToken(token) {
  sessionStorage.setItem(TOKEN_KEY, token);
}

/** @param {'down' | 'locked'} state */
function noAccess(state) {
  connection.dispatchEvent(new Event(state));
  return new NoAccess(state === 'down' ? 'The daemon does not answer.' : 'A token is needed.');
}

/**
 * An error without a problem document is that of a proxy in front of a daemon that is down.
 * @param {Response} response
 */
async function failure(response) {
  if (response.status === 401) return noAccess('locked');
  const problem = await response.json().catch(() => ({}));
  return problem.detail ? new Problem(problem.detail) : noAccess('down');
}

/**
 * Resolves once the headers of a good answer are in. The request is about the VRF that is shown,
 * unless the query has another, or null for all of them.
 * @param {string} path @param {Query} query
 * @param {AbortSignal} [signal] @param {Record<string, string>} [extraHeaders]
 */
export async function request(path, query, signal, extraHeaders) {
  const headers = new Headers(extraHeaders);
  const token = sessionStorage.getItem(TOKEN_KEY);
  if (token) headers.set('Authorization', `Bearer ${token}`);
  const url = withQuery(`api/v1/${path}`, {vrf: here().vrf, ...query});
  const response = await fetch(url, {headers, signal, cache: 'no-store'}).catch(() => null);
  if (!response) throw signal && signal.aborted ? new NoAccess() : noAccess('down');
  // The refusal of an earlier token must not lock the page again.
  if (token !== sessionStorage.getItem(TOKEN_KEY)) throw new NoAccess();
  if (!response.ok) throw await failure(response);
  setClock(Date.parse(response.headers.get('Date') || ''));
  hasAnswered = true;
  connection.dispatchEvent(new Event('up'));
  return response;
}

/** @param {string} path @param {Query} query @returns {Promise<any>} */
export async function get(path, query = {}) {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), ANSWER_SECONDS * 1000);
  try {
    const response = await request(path, query, patience.signal);
    return await response.json().catch(() => Promise.reject(noAccess('down')));
  } catch (error) {
    throw patience.signal.aborted ? noAccess('down') : error;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * For a query with times that count back from now. They can be worked out only once an answer has
 * told the daemon's time.
 * @param {string} path @param {() => Query} query
 */
export async function getPast(path, query) {
  if (!hasAnswered) await get('stats');
  return get(path, query());
}

/** @returns {Promise<Vrf[]>} */
export async function getVrfs() {
  return (await get('vrfs', {vrf: null})).vrfs;
}

/** @returns {Promise<Peer[]>} */
export async function getPeers() {
  return (await get('peers')).peers;
}

/** @returns {Promise<Alarm[]>} */
export async function getAlarms() {
  return (await get('alarms', {limit: LONGEST_PAGE})).alarms;
}

/** @param {Query} query @returns {Promise<DaemonEvent[]>} */
export async function getEvents(query) {
  return (await get('history', query)).events;
}
