"""Stellatune's worlds, and components that implement them with functions that do nothing."""

from dataclasses import dataclass, field


def stateful(resource: str, methods: str) -> list[str]:
    shared = "plan-config-update-json apply-config-update-json export-state-json import-state-json"
    return [f"[method]{resource}.{name}" for name in f"{methods} {shared} close".split()]


FUNCTIONS = {
    "lifecycle": ["on-enable", "on-disable"],
    "decoder": ["open", *stateful("session", "info metadata read-pcm-f32 seek-ms")],
    "source": [
        "create",
        *stateful("catalog", "list-items-json open-stream-json open-uri"),
        *(f"[method]source-stream.{name}" for name in ["metadata", "read", "close"]),
    ],
    "lyrics": ["create", *stateful("provider", "search fetch")],
    "dsp": [
        "create",
        *stateful(
            "processor",
            "describe-hot-path process-interleaved-f32 supported-layouts output-channels",
        ),
    ],
    "output-sink": [
        "create",
        *stateful(
            "session",
            "list-targets-json negotiate-spec-json describe-hot-path open-json "
            "write-interleaved-f32 query-status flush reset",
        ),
    ],
}

OFFERED = {
    "decoder": ["host-stream", "sidecar"],
    "source": ["host-stream", "sidecar"],
    "lyrics": ["sidecar", "http-client"],
    "output-sink": ["sidecar"],
    "dsp": ["sidecar"],
}


def interface(name: str, version: str = "0.1.0") -> str:
    return f"stellatune:plugin/{name}@{version}"


@dataclass
class Sketch:
    """What a component has, before it is written as text."""

    exports: dict[str, list[str]]
    imports: list[str] = field(default_factory=list)
    in_module: str = ""
    in_component: str = ""

    def text(self) -> str:
        exports = (exported(f"$e{n}", *entry) for n, entry in enumerate(self.exports.items()))
        return f"""(component {" ".join(self.imports)} {self.in_component}
            (core module $m (func (export "f")) (func (export "m") (param i32)) {self.in_module})
            (core instance $core (instantiate $m))
            {" ".join(exports)})"""


def exported(label: str, name: str, functions: list[str]) -> str:
    """An inner component gives the resources their names, as the usual tools arrange it."""
    owners = [
        function.removeprefix("[method]").partition(".")[0] if "." in function else None
        for function in functions
    ]
    outer, imports, exports, arguments = [], [], [], []
    for resource in dict.fromkeys(filter(None, owners)):
        outer.append(f"(type {label}-{resource} (resource (rep i32)))")
        imports.append(f'(import "in-{resource}" (type $in-{resource} (sub resource)))')
        exports.append(f'(export $out-{resource} "{resource}" (type $in-{resource}))')
        arguments.append(f'(with "in-{resource}" (type {label}-{resource}))')
    for n, (function, owner) in enumerate(zip(functions, owners, strict=True)):
        own, inner, shown = (
            f'(param "self" (borrow {prefix}-{owner}))' if owner else ""
            for prefix in [label, "$in", "$out"]
        )
        code = "m" if owner else "f"
        outer.append(f'(func {label}-{n} {own} (canon lift (core func $core "{code}")))')
        imports.append(f'(import "f{n}" (func $f{n} {inner}))')
        exports.append(f'(export "{function}" (func $f{n}) (func {shown}))')
        arguments.append(f'(with "f{n}" (func {label}-{n}))')
    return f"""{" ".join(outer)} (component {label}-inner {" ".join(imports + exports)})
        (instance {label} (instantiate {label}-inner {" ".join(arguments)}))
        (export "{name}" (instance {label}))"""
