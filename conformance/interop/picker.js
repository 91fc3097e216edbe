// Seeded choices for the tests.

/**
 * Picks from lists, the same on every run.
 * @param {number} seed
 */
export function picker(seed) {
  const below = (bound) => Math.floor(((seed = (seed * 48271) % 2147483647) / 2147483647) * bound);
  const pick = (...choices) => choices[below(choices.length)];
  const some = (most, make, separator) => Array.from({ length: 1 + below(most) }, make).join(separator);
  const damaged = (text) => {
    const at = below(text.length + 1);
    return text.slice(0, at) + pick("", "", ...".-+ v0a,*") + text.slice(at + below(2));
  };
  return { pick, some, damaged };
}
