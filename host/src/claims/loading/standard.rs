//! The names that ECMAScript defines, which every engine has.

/// Sorted, for searching.
pub(super) const GLOBALS: &[&str] = &[
    "AggregateError",
    "Array",
    "ArrayBuffer",
    "Atomics",
    "BigInt",
    "BigInt64Array",
    "BigUint64Array",
    "Boolean",
    "DataView",
    "Date",
    "Error",
    "EvalError",
    "FinalizationRegistry",
    "Float32Array",
    "Float64Array",
    "Function",
    "Infinity",
    "Int16Array",
    "Int32Array",
    "Int8Array",
    "Iterator",
    "JSON",
    "Map",
    "Math",
    "NaN",
    "Number",
    "Object",
    "Promise",
    "Proxy",
    "RangeError",
    "ReferenceError",
    "Reflect",
    "RegExp",
    "Set",
    "SharedArrayBuffer",
    "String",
    "Symbol",
    "SyntaxError",
    "TypeError",
    "URIError",
    "Uint16Array",
    "Uint32Array",
    "Uint8Array",
    "Uint8ClampedArray",
    "WeakMap",
    "WeakRef",
    "WeakSet",
    "decodeURI",
    "decodeURIComponent",
    "encodeURI",
    "encodeURIComponent",
    "escape",
    "eval",
    "globalThis",
    "isFinite",
    "isNaN",
    "parseFloat",
    "parseInt",
    "undefined",
    "unescape",
];

/// What Node gives each CommonJS module.
pub(super) const MODULE_NAMES: [&str; 5] =
    ["exports", "require", "module", "__filename", "__dirname"];

/// What any object inherits, the global one included.
pub(super) const OF_OBJECTS: [&str; 12] = [
    "__defineGetter__",
    "__defineSetter__",
    "__lookupGetter__",
    "__lookupSetter__",
    "__proto__",
    "constructor",
    "hasOwnProperty",
    "isPrototypeOf",
    "propertyIsEnumerable",
    "toLocaleString",
    "toString",
    "valueOf",
];

/// Whether any object or function has a member of this name.
pub(super) fn is_inherited(name: &str) -> bool {
    OF_OBJECTS.contains(&name)
        || matches!(name, "apply" | "bind" | "call" | "length" | "name" | "prototype")
}

/// The functions of the globals that scripts call most, with spaces between them.
pub(super) fn functions_of(global: &str) -> Option<&'static str> {
    Some(match global {
        "Array" => "from fromAsync isArray of",
        "Date" => "UTC now parse",
        "JSON" => "isRawJSON parse rawJSON stringify",
        "Math" => {
            "abs acos acosh asin asinh atan atan2 atanh cbrt ceil clz32 cos cosh exp expm1 f16round floor fround \
             hypot imul log log10 log1p log2 max min pow random round sign sin sinh sqrt sumPrecise tan tanh trunc"
        }
        "Number" => "isFinite isInteger isNaN isSafeInteger parseFloat parseInt",
        "Object" => {
            "assign create defineProperties defineProperty entries freeze fromEntries getOwnPropertyDescriptor \
             getOwnPropertyDescriptors getOwnPropertyNames getOwnPropertySymbols getPrototypeOf groupBy hasOwn is \
             isExtensible isFrozen isSealed keys preventExtensions seal setPrototypeOf values"
        }
        "Promise" => "all allSettled any race reject resolve try withResolvers",
        "String" => "fromCharCode fromCodePoint raw",
        _ => return None,
    })
}

#[test]
fn the_globals_are_sorted() {
    assert!(GLOBALS.is_sorted());
}
