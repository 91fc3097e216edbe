"""Stellatune: wasmtime compiles a component, links it for its world and looks up each function."""

import json
from pathlib import Path
from random import Random

import wasmtime
from wasmtime.component import Component, Linker

import damage
from components import FUNCTIONS, OFFERED, Sketch, interface
from plugins import Fate, Files, Outcome

FORMAT = "stellatune"
ENGINE = wasmtime.Engine()

IN_MODULE = [
    '(global (export "g") (mut i32) (i32.const 0))',
    "(func (result i32) (i32.extend8_s (i32.trunc_sat_f32_s (f32.const 0))))",
    "(func (result i32 i32) (i32.const 0) (i32.const 0))",
    "(memory 1) (func (memory.fill (i32.const 0) (i32.const 0) (i32.const 0)))",
    "(table 1 funcref) (table 1 funcref)",
    "(table 1 externref)",
    "(func (param v128) (result v128) (i8x16.relaxed_swizzle (local.get 0) (local.get 0)))",
    "(func (return_call 0))",
    "(global i32 (i32.add (i32.const 1) (i32.const 1)))",
    "(memory 1) (memory 1)",
    "(memory i64 1)",
    "(memory 1) (func (drop (i32.atomic.load (i32.const 0))))",
    "(memory 1 1 shared)",
    "(memory 1 (pagesize 1))",
    "(type (struct (field i32)))",
    "(type $t (func)) (func (param (ref $t)))",
    "(tag $e) (func (throw $e))",
    "(func try catch_all end)",
    "(func (param i64) (result i64 i64) (i64.mul_wide_s (local.get 0) (local.get 0)))",
    "(type $t (func)) (type (cont $t))",
    "(func (result i32) (f32.const 0))",
]
IN_COMPONENT = [
    "(type (stream u8))",
    "(type (future u8))",
    "(type error-context)",
    "(type (list u8 4))",
    "(type (list u8))",
    "(type (func async))",
    '(type (flags "a" "b"))',
    '(import "a:b:c/d" (instance))',
    '(import "helper" (func))',
    f'(import "{interface("common")}" (instance (type $t u32) (export "id" (type (eq $t)))))',
]
IMPORTS = [
    *(
        f'(import "{interface(name, version)}" (instance (export "ping" (func))))'
        for name in ["host-stream", "sidecar", "http-client", "clipboard"]
        for version in ["0.1.0", "0.1.4", "0.2.0"]
    ),
    *(
        f'(import "wasi:{name}@{version}" (instance (export "{function}" (func (result u64)))))'
        for name, function in [
            ("random/random", "get-random-u64"),
            ("clocks/monotonic-clock", "now"),
            ("http/outgoing-handler", "handle"),
            ("keyvalue/store", "open"),
        ]
        for version in ["0.2.0", "0.2.6", "0.3.0"]
    ),
]


def sketch(kind: str) -> Sketch:
    return Sketch({interface(name): list(FUNCTIONS[name]) for name in ["lifecycle", kind]})


def plugin(kind: str, binary: bytes) -> Files:
    ability: dict[str, object] = {"kind": kind.replace("-", "_"), "type_id": "main"}
    if kind == "decoder":
        ability["decoder"] = {"wildcard_score": 1}
    world = interface(f"{kind}-plugin")
    component = {"id": "main", "path": "main.wasm", "world": world, "abilities": [ability]}
    manifest = {"schema_version": 1, "id": "a", "name": "A", "version": "1", "api_version": 1}
    text = json.dumps(manifest | {"components": [component]})
    return {"plugin.json": text.encode(), "main.wasm": binary}


FIXTURES = [plugin(kind, bytes(wasmtime.wat2wasm(sketch(kind).text()))) for kind in OFFERED]


def damaged(random: Random) -> Files:
    kind = random.choice(list(OFFERED))
    own = sketch(kind)
    name = random.choice(list(own.exports))
    functions, way = own.exports[name], random.randrange(10)
    match way:
        case 0 | 1:
            own.in_module = random.choice(IN_MODULE)
        case 2:
            own.in_component = random.choice(IN_COMPONENT)
        case 3 | 4:
            own.imports = random.sample(IMPORTS, 1)
        case 5:
            functions.remove(random.choice(functions))
            functions.extend(random.choice([[], ["extra"]]))
        case 6:
            versions = ["0.1.7", "0.2.0", "0.1.0-beta", "1.0.0"]
            renamed = [name.replace("0.1.0", version) for version in versions]
            renamed += [name.partition("@")[0], damage.misspelt(name, random)]
            own.exports[random.choice(renamed)] = own.exports.pop(name)
        case 7:
            own = sketch(random.choice(list(OFFERED)))
    binary = bytearray(wasmtime.wat2wasm(own.text()))
    if way == 8:
        binary[random.randrange(len(binary))] ^= 1 << random.randrange(8)
    elif way == 9:
        del binary[random.randrange(len(binary)) :]
    return plugin(kind, bytes(binary))


def load(folder: Path) -> Outcome:
    [declared] = json.loads((folder / "plugin.json").read_text())["components"]
    kind = declared["abilities"][0]["kind"].replace("_", "-")
    store, linker = wasmtime.Store(ENGINE), Linker(ENGINE)
    store.set_wasi(wasmtime.WasiConfig())
    linker.add_wasip2()
    with linker.root() as root:
        for name in OFFERED[kind]:
            with root.add_instance(interface(name)) as offered:
                offered.add_func("ping", lambda _: None)
    try:
        component = Component.from_file(ENGINE, folder / "main.wasm")
        instance = linker.instantiate(store, component)
    except (wasmtime.WasmtimeError, UnicodeError) as error:
        return Outcome(Fate.FAILS_TO_LOAD, " ".join(str(error).split()))
    for name in ["lifecycle", kind]:
        exports = instance.get_export_index(store, interface(name))
        for function in FUNCTIONS[name]:
            index = exports and instance.get_export_index(store, function, exports)
            if not (index and instance.get_func(store, index)):
                return Outcome(Fate.FAILS_TO_LOAD, f"{name} lacks {function}")
    return Outcome(Fate.WORKS)
