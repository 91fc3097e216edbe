"""Plugins as files in memory, and what an engine or plugspec makes of them."""

import json
import subprocess
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent

Files = dict[str, bytes]


class Fate(Enum):
    """What becomes of a plugin in its host's engine."""

    WORKS = "loads and is called"
    FAILS_TO_LOAD = "fails to load"
    FAILS_WHEN_CALLED = "fails when called"


@dataclass(frozen=True)
class Outcome:
    fate: Fate
    cause: str = ""
    # What a Lua manifest evaluates to.
    value: Any = None


@dataclass(frozen=True)
class Finding:
    rule: str
    is_error: bool
    message: str


def fixtures(format_id: str) -> list[Files]:
    """Git ignores `node_modules`, so a fixture keeps that folder under the name `packages`."""

    def read(folder: Path) -> Files:
        paths = sorted(path for path in folder.rglob("*") if path.is_file())
        names = (path.relative_to(folder).as_posix() for path in paths)
        return {
            name.replace("packages/", "node_modules/"): path.read_bytes()
            for name, path in zip(names, paths, strict=True)
        }

    return [read(folder) for folder in sorted((HERE / "fixtures" / format_id).iterdir())]


def write(files: Files, folder: Path) -> Path:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def check(program: Path, format_id: str, home: Path) -> dict[str, list[Finding]]:
    """The findings on each plugin folder in `home`, by its name."""
    folders = [path.name for path in home.iterdir() if path.is_dir()]
    command = [str(program), "check", "--output", "json", "--format", format_id, *folders]
    run = subprocess.run(command, cwd=home, capture_output=True, check=False)
    if run.returncode not in (0, 1):
        raise RuntimeError(f"plugspec ended with {run.returncode}: {run.stderr.decode()}")
    # A folder that went unchecked has no entry, so it cannot pass for a clean one.
    findings = dict[str, list[Finding]]()
    for file in json.loads(run.stdout)["files"]:
        own = findings.setdefault(Path(file["path"]).parts[0], [])
        for one in file["diagnostics"]:
            # Copies of one fixture share its id.
            if one["rule"] != "repeated-id":
                own.append(Finding(one["rule"], one["severity"] == "error", one["message"]))
    return findings
