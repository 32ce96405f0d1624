// A view's URL is #/NAME[/SUBJECT][?QUERY].

/**
 * Leaves out what has no value.
 * @param {string} path @param {Query} query
 */
export function withQuery(path, query) {
  const pairs = Object.entries(query).filter(([, value]) => value);
  const text = new URLSearchParams(pairs.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${path}?${text}` : path;
}

/** @param {string} path @param {Query} query */
export function href(path, query = {}) {
  return withQuery(`#/${path}`, query).replace(/%2F|%2C|%3A/g, decodeURIComponent);
}

/** @param {string} path @param {Query} query */
export function go(path, query) {
  location.hash = href(path, query);
}

export function here() {
  const [path, search] = location.hash.replace(/^#\/?/, '').split('?');
  const [name, subject = ''] = path.split('/');
  return {name, subject, query: Object.fromEntries(new URLSearchParams(search))};
}
