"""Damaged plugins of the hosts that run JavaScript."""

from random import Random

import damage
import habits
from plugins import Files


def damaged(files: Files, manifest: str, random: Random) -> Files:
    name = random.choice([name for name in files if name != manifest])
    script = random.choice([name for name in files if name.endswith("js")])
    match random.randrange(8):
        case 0:
            return damage.in_folder(files, name, random)
        case 1 | 2 | 3:
            return files | {script: habits.added_to(files[script].decode(), random).encode()}
        case _:
            return files | {name: damage.in_text(files[name].decode(), random).encode()}
