// What a script finds in Lyrico, with host functions that do nothing. QuickJS runs this first.
/* exported playHost, callAsHost */

/** @param {{ includes: string[], strings: Record<string, string> }} plugin */
function playHost({ includes, strings }) {
  /** @param {string} names */
  const idle = (names) => Object.fromEntries(names.split(" ").map((name) => [name, () => "{}"]));
  /** @param {string} message */
  const refuse = (message) => {
    throw new Error(message);
  };
  const Platform = {
    app: idle("getInfo getUserAgent"),
    runtime: idle("getInfo"),
    http: idle("getText postText postBytes get post getBytes postBytesResponse"),
    crypto: idle("md5 aesEcbPkcs5EncryptBase64 aesEcbPkcs5EncryptHex aesEcbPkcs5DecryptBase64ToText"),
    base64: idle(
      "encodeText decodeText encodeBytes decodeBytes dropBytes " +
        "encodeUrlText decodeUrlText encodeUrlBytes decodeUrlBytes toUrl fromUrl",
    ),
    bytes: idle("xor xorBase64"),
    compression: idle("inflateBytesToText inflateBase64ToText"),
    log: idle("debug warn error"),
    xml: idle("getRootAttributes findElements replaceChildrenByAttr removeElements"),
    cache: idle("get set remove clear"),
    i18n: {
      getLocale: () => "en",
      t: (/** @type {string} */ key) => strings[key] ?? refuse(`no string ${key}`),
    },
  };
  /** @param {string} path */
  const include = (path) => includes.includes(path) || refuse(`${path} is not included`);
  Object.assign(globalThis, { Platform, include, app: Platform.app, runtime: Platform.runtime });
}

/** @param {string} capability */
function callAsHost(capability) {
  const request = { keyword: "a", song: { id: "1" }, page: 1, pageSize: 20, config: { verbose: "true" } };
  if (Reflect.get(globalThis, capability)(request) instanceof Promise) {
    throw new Error("the host does not wait for a promise");
  }
}
