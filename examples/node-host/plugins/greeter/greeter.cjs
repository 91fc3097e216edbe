/**
 * @param {unknown} server
 * @param {{ greeting: string, times: number }} options
 */
function onStart(server, options) {
  console.log(Array(options.times).fill(options.greeting).join(", "));
}

module.exports = { onStart };
