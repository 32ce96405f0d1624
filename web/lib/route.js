// A view's URL is #/NAME[/SUBJECT][?QUERY]. The query names the VRF, unless it is the default one.

export const DEFAULT_VRF = 'default';

/**
 * Leaves out what has no value.
 * @param {string} path @param {Query} query
 */
export function withQuery(path, query) {
  const pairs = Object.entries(query).filter(([, value]) => value);
  const text = new URLSearchParams(pairs.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${path}?${text}` : path;
}

/**
 * The link stays in the VRF that is shown, unless the query names another.
 * @param {string} path @param {Query} query
 */
export function href(path, query = {}) {
  const vrf = query.vrf || here().vrf;
  return withQuery(`#/${path}`, {...query, vrf: vrf === DEFAULT_VRF ? null : vrf})
    .replace(/%2F|%2C|%3A/g, decodeURIComponent);
}

/** @param {string} path @param {Query} query */
export function go(path, query) {
  location.hash = href(path, query);
}

export function here() {
  const [path, search] = location.hash.replace(/^#\/?/, '').split('?');
  const [name, subject = ''] = path.split('/');
  const {vrf, ...query} = Object.fromEntries(new URLSearchParams(search));
  return {name, subject, query, vrf: vrf || DEFAULT_VRF};
}

/**
 * The keyword and the VRF that is shown, to be put after a word. Nothing for the default VRF.
 * @param {string} keyword
 */
export function vrfWords(keyword) {
  const {vrf} = here();
  return vrf === DEFAULT_VRF ? '' : ` ${keyword} ${vrf}`;
}
