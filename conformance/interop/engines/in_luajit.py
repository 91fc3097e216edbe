"""MyDAW: LuaJIT evaluates the manifest."""

import json
import subprocess
from pathlib import Path
from random import Random

import damage
import expressions
from plugins import HERE, Fate, Files, Outcome, fixtures

FORMAT = "mydaw"
FIXTURES = fixtures(FORMAT)


def damaged(random: Random) -> Files:
    fixture = random.choice(FIXTURES)["manifest.lua"].decode()
    text = damage.in_text(fixture, random) if random.randrange(2) else expressions.manifest(random)
    return {"manifest.lua": text.encode()}


def load(folder: Path) -> Outcome:
    command = ["luajit", str(HERE / "mydaw.lua"), str(folder / "manifest.lua")]
    run = subprocess.run(command, capture_output=True, timeout=60, check=False)
    if run.returncode != 0:
        return Outcome(Fate.FAILS_TO_LOAD, run.stderr.decode(errors="replace"))
    try:
        return Outcome(Fate.WORKS, value=json.loads(run.stdout.decode()))
    except UnicodeDecodeError:
        return Outcome(Fate.FAILS_TO_LOAD, "the host takes only UTF-8 for text")
