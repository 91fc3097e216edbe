"""Simple Web Server: Node requires the script, and calls its hooks."""

import json
import subprocess
from pathlib import Path
from random import Random

import scripts
from plugins import HERE, Fate, Files, Outcome, fixtures

FORMAT = "simplewebserver"
FIXTURES = fixtures(FORMAT)
FATES = [Fate.WORKS, Fate.FAILS_TO_LOAD, Fate.FAILS_WHEN_CALLED]


def damaged(random: Random) -> Files:
    return scripts.damaged(random.choice(FIXTURES), "plugin.json", random)


def load(folder: Path) -> Outcome:
    script = folder / json.loads((folder / "plugin.json").read_text())["script"]
    command = ["node", "--no-warnings", str(HERE / "simplewebserver.cjs"), str(script)]
    run = subprocess.run(command, capture_output=True, timeout=60, check=False)
    if run.returncode == 0 and not all(map(is_json, folder.rglob("package.json"))):
        return Outcome(Fate.FAILS_TO_LOAD, "before 22, Node reads the whole of a `package.json`")
    return Outcome(FATES[run.returncode], run.stdout.decode(errors="replace"))


def is_json(file: Path) -> bool:
    try:
        json.loads(file.read_text("utf-8-sig"))
    except ValueError:
        return False
    return True
