"""Holds the findings on syntax to V8 and QuickJS-ng, on other people's scripts. None is run."""

import argparse
import json
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import quickjs

from plugins import HERE, Finding, check, write

SYNTAX_RULES = ("script-syntax", "script-limit", "encoding")
# Node compiles such a module, but cannot `require` it.
NOT_ABOUT_COMPILING = "`await` outside a function"
SERVER = {"id": "a", "name": "A", "script": "source.js"}
LYRICO = {"id": "a.b", "name": "A", "versionCode": 1, "versionName": "1", "apiVersion": 1}


def in_node(scripts: list[Path]) -> list[bool]:
    command = ["node", "--no-warnings", "--experimental-vm-modules", str(HERE / "compiles.cjs")]
    names = json.dumps([str(script) for script in scripts]).encode()
    run = subprocess.run(command, input=names, capture_output=True, check=True)
    return list(json.loads(run.stdout))


def in_quickjs(scripts: list[Path]) -> list[bool]:
    def compiles(script: Path) -> bool:
        text = script.read_text(errors="replace").replace("\0", "\x01")
        try:
            quickjs.Context().eval(f"throw 'compiled';\n{text}")
        except quickjs.JSException as error:
            return str(error).startswith("compiled")
        raise AssertionError(f"{script} was run")

    return [compiles(script) for script in scripts]


HOSTS: list[tuple[str, str, object, Callable[[list[Path]], list[bool]]]] = [
    ("simplewebserver", "plugin.json", SERVER, in_node),
    ("lyrico", "manifest.json", LYRICO, in_quickjs),
]


def judge(compiles: bool, findings: list[Finding]) -> tuple[str, str]:
    """The verdict, and the message that it rests on."""
    about_syntax = [one for one in findings if one.rule in SYNTAX_RULES]
    errors = [one.message for one in about_syntax if one.is_error]
    if not compiles:
        is_noticed = about_syntax or any(one.is_error for one in findings)
        return ("refused by both", "") if is_noticed else ("false pass", "")
    if errors and NOT_ABOUT_COMPILING not in errors[0]:
        return "false alarm", errors[0]
    is_unread = any(one.rule == "script-limit" for one in about_syntax)
    return ("past a limit", "") if is_unread else ("taken by both", "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("count", type=int, help="how many scripts to pick")
    parser.add_argument("folders", type=Path, nargs="+")
    options = parser.parse_args()
    paths = (path for folder in options.folders for path in sorted(folder.rglob("*")))
    found = [path for path in paths if path.suffix in (".js", ".cjs", ".mjs") and path.is_file()]
    scripts = Random(0).sample(found, min(options.count, len(found)))
    is_wrong = not scripts
    for format_id, manifest_name, manifest, engine in HOSTS:
        verdicts = Counter[str]()
        with TemporaryDirectory() as home:
            for index, script in enumerate(scripts):
                files = {manifest_name: json.dumps(manifest).encode()}
                write(files | {"source.js": script.read_bytes()}, Path(home, str(index)))
            findings = check(options.program.resolve(), format_id, Path(home))
        for index, (script, compiles) in enumerate(zip(scripts, engine(scripts), strict=True)):
            verdict, cause = judge(compiles, findings[str(index)])
            verdicts[verdict] += 1
            if verdict.startswith("false"):
                is_wrong = True
                print(f"{verdict}: {script} {cause}")
        print(f"{format_id:16}", ", ".join(f"{verdicts[one]} {one}" for one in sorted(verdicts)))
    if is_wrong:
        sys.exit("there must be scripts, and the engines and the check must agree on each")


if __name__ == "__main__":
    main()
