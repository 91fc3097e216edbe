"""Slips of the hand, in a text of any language and in a folder. None knows what plugspec checks."""

import re
import string
from random import Random

from plugins import Files

TOKEN = re.compile(r"[A-Za-z_$][\w$]*|\d+|[^\s\w]")
PUNCTUATION = "()[]{},;.:=+*/?\"'`\\<>!&|#@-"


def in_text(text: str, random: Random) -> str:
    tokens = list(TOKEN.finditer(text))
    lines = text.splitlines(keepends=True)
    token, line = random.choice(tokens), random.randrange(len(lines))
    before, after = text[: token.start()], text[token.end() :]
    match random.randrange(9):
        case 0:
            return before + after
        case 1:
            return before + random.choice(PUNCTUATION) + token.group() + after
        case 2:
            return before + random.choice(tokens).group() + after
        case 3 | 4:
            word = random.choice([one for one in tokens if len(one.group()) > 2] or tokens)
            return text[: word.start()] + misspelt(word.group(), random) + text[word.end() :]
        case 5:
            del lines[line]
        case 6:
            lines.insert(random.randrange(len(lines)), lines.pop(line))
        case 7:
            lines.insert(line, lines[line])
        case _:
            return before
    return "".join(lines)


def misspelt(word: str, random: Random) -> str:
    at = random.randrange(len(word))
    letter = random.choice(["", word[at].swapcase(), random.choice(string.ascii_lowercase)])
    return word[:at] + letter + word[at + 1 :]


def in_folder(files: Files, name: str, random: Random) -> Files:
    """Loses, renames, empties or saves again the file of this name."""
    others = {other: content for other, content in files.items() if other != name}
    folder, _, base = name.rpartition("/")
    stem, _, extension = base.rpartition(".")
    text = files[name].decode()
    changes: list[Files] = [
        {},
        {f"{folder}/{stem.capitalize()}.{extension}".lstrip("/"): files[name]},
        {f"{folder}/9{base}".lstrip("/"): files[name]},
        {name: b""},
        {name: text.encode("utf-8-sig")},
        {name: text.encode("utf-16")},
        {name: text.replace("\n", "\r\n").encode()},
        {name: b"#!/usr/bin/env node\n" + files[name]},
    ]
    return others | random.choice(changes)
