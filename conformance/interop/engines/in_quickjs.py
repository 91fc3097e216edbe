"""Lyrico: QuickJS-ng runs one joined script, and then each capability's function."""

import json
from pathlib import Path
from random import Random

import quickjs

import scripts
from plugins import HERE, Fate, Files, Outcome, fixtures

FORMAT = "lyrico"
FIXTURES = fixtures(FORMAT)


def damaged(random: Random) -> Files:
    return scripts.damaged(random.choice(FIXTURES), "manifest.json", random)


def load(folder: Path) -> Outcome:
    manifest = json.loads((folder / "manifest.json").read_text())
    context = quickjs.Context()
    context.set_time_limit(5)
    context.set_memory_limit(64 << 20)
    try:
        included = [path for name in manifest["includeDirs"] for path in scripts_in(folder / name)]
        host = {
            "includes": [path.relative_to(folder).as_posix() for path in included],
            "strings": strings(folder, manifest),
        }
        context.eval(f"{(HERE / 'lyrico.js').read_text()}; playHost({json.dumps(host)})")
        texts = [path.read_text(errors="replace") for path in [*included, folder / "source.js"]]
        context.eval("".join(f"\n;\n{text}\n" for text in texts).replace("\0", "\x01"))
    except (OSError, ValueError, quickjs.JSException) as error:
        return Outcome(Fate.FAILS_TO_LOAD, str(error))
    try:
        for capability in manifest["capabilities"]:
            context.eval(f"callAsHost({json.dumps(capability)})")
    except quickjs.JSException as error:
        return Outcome(Fate.FAILS_WHEN_CALLED, str(error))
    return Outcome(Fate.WORKS)


def scripts_in(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise FileNotFoundError(folder.name)
    return sorted(folder.rglob("*.js"), key=Path.as_posix)


def strings(folder: Path, manifest: dict[str, object]) -> object:
    if "i18n" not in manifest:
        return {}
    found = json.loads((folder / "locales/en.json").read_text())
    if "name" not in found:
        raise ValueError("the default locale lacks a key of the manifest")
    return found
