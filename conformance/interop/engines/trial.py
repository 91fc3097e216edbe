"""Holds `plugspec check` to the hosts' engines, on our fixtures and seeded damage to them."""

import argparse
import difflib
import json
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from types import ModuleType

import wasmtime

import in_luajit
import in_node
import in_quickjs
import in_wasmtime
from plugins import Fate, Files, Finding, Outcome, check, write

ENGINES = {"quickjs": in_quickjs, "node": in_node, "wasmtime": in_wasmtime, "luajit": in_luajit}
LEAST_CAUGHT = 0.99
# Warnings that a sound plugin gets too, and that therefore catch nothing.
EXPECTED_WARNINGS = ["script-module"]
# An error under any other rule is about the manifest's values, which no engine judges.
ENGINE_RULES = ("script-", "lua-", "syntax", "missing-file", "file-case", "encoding", "stellatune/")
# The component model forbids this, and wasmtime 41 overlooks it.
FORBIDDEN = "exact type is not allowed in core export aliases"


def damaged_plugins(engine: ModuleType, count: int, seed: int) -> list[Files]:
    random, plugins = Random(seed), list[Files]()
    while len(plugins) < count:
        try:
            files = engine.damaged(random)
        except wasmtime.WasmtimeError:
            continue  # The damage left no text that can be assembled.
        if files not in plugins and files not in engine.FIXTURES:
            plugins.append(files)
    return plugins


def without_gaps(value: object) -> object:
    """An empty Lua table is both a list and a record, and JSON's null stands for no data."""
    if isinstance(value, dict):
        return {key: without_gaps(one) for key, one in value.items() if one is not None} or []
    return [without_gaps(one) for one in value] if isinstance(value, list) else value


def has_other_value(program: Path, folder: Path, outcome: Outcome) -> bool:
    anything = folder.parent / "any.schema.json"
    command = [str(program), "show", "--schema", str(anything), str(folder / "manifest.lua")]
    run = subprocess.run(command, capture_output=True, check=True)
    return without_gaps(json.loads(run.stdout)) != without_gaps(outcome.value)


def judge(program: Path, folder: Path, outcome: Outcome, findings: list[Finding]) -> str:
    errors = [one for one in findings if one.is_error and one.rule.startswith(ENGINE_RULES)]
    is_noticed = any(one.is_error or one.rule not in EXPECTED_WARNINGS for one in findings)
    if outcome.fate is Fate.FAILS_TO_LOAD:
        return "caught" if is_noticed else "false pass"
    if outcome.fate is Fate.FAILS_WHEN_CALLED:
        return "caught before the call" if is_noticed else "left to the call"
    if errors and all("manifest sandbox" in error.message for error in errors):
        return "refused by name"
    if errors and all(FORBIDDEN in error.message for error in errors):
        return "refused by the specification"
    if errors:
        return "false alarm"
    if outcome.value is not None and not findings and has_other_value(program, folder, outcome):
        return "other value"
    return "works"


def changes(files: Files, fixtures: list[Files]) -> str:
    """How a plugin differs from the fixture that is most like it."""

    def lines(plugin: Files) -> list[str]:
        texts = ((name, plugin[name].decode(errors="replace")) for name in sorted(plugin))
        return [f"{name}: {line}" for name, text in texts for line in text.splitlines()]

    differences = (difflib.unified_diff(lines(one), lines(files), n=0) for one in fixtures)
    changed = ([line for line in one if line[0] in "+-"][2:] for one in differences)
    # A manifest from `expressions` is like no fixture, and only its call matters.
    calls = [line for line in lines(files) if "= described(" in line]
    return "".join(f"\n    {line[:160]!a}" for line in calls or min(changed, key=len)[:4])


def try_engine(
    engine: ModuleType, program: Path, count: int, seed: int, kept: Path | None
) -> Counter[str]:
    plugins = engine.FIXTURES + damaged_plugins(engine, count, seed)
    verdicts = Counter[str]()
    with (
        TemporaryDirectory() as name,
        ThreadPoolExecutor(1 if engine is in_wasmtime else 2) as pool,
    ):
        home = write({"any.schema.json": b"{}"}, Path(name))
        folders = [write(files, home / str(index)) for index, files in enumerate(plugins)]
        found = check(program, engine.FORMAT, home)
        outcomes = pool.map(engine.load, folders)
        for files, folder, outcome in zip(plugins, folders, outcomes, strict=True):
            findings = found[folder.name]
            verdict = judge(program, folder, outcome, findings)
            if files in engine.FIXTURES:
                if verdict != "works" or any(one.rule not in EXPECTED_WARNINGS for one in findings):
                    print(f"unsound fixture: {outcome}, {findings}")
                    verdicts["unsound fixture"] += 1
                continue
            verdicts[verdict] += 1
            if verdict in ("false pass", "false alarm", "other value"):
                errors = [one.message for one in findings if one.is_error]
                cause = [*errors, outcome.cause.partition("\n")[0][:200]][0]
                print(f"{verdict}: {cause}{changes(files, engine.FIXTURES)}")
                if kept:
                    write(files, kept / f"{engine.FORMAT}-{folder.name}")
    return verdicts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("count", type=int, help="how many damaged plugins each engine gets")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--engine", choices=ENGINES, action="append")
    parser.add_argument("--keep", type=Path, help="a folder for the plugins with a wrong verdict")
    options = parser.parse_args()
    results = {
        name: try_engine(
            ENGINES[name], options.program.resolve(), options.count, options.seed, options.keep
        )
        for name in options.engine or ENGINES
    }
    total = sum(results.values(), Counter[str]())
    for name, verdicts in [*results.items(), ("all", total)]:
        print(f"{name:9}", ", ".join(f"{verdicts[one]} {one}" for one in sorted(verdicts)))
    share = total["caught"] / (total["caught"] + total["false pass"])
    print(f"{share:.2%} of the plugins that fail to load get a finding")
    if (
        share < LEAST_CAUGHT
        or total["false alarm"]
        or total["other value"]
        or total["unsound fixture"]
    ):
        sys.exit(f"at least {LEAST_CAUGHT:.0%} must, with sound fixtures and no wrong verdict")


if __name__ == "__main__":
    main()
