"""Following a page of the manual as its reader would."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[2]
_BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)


def follow(page, folder):
    """Runs its assess and Python commands, and adds each titled block to that file. Yields each command's output."""
    for language, title, text in _BLOCK.findall((ROOT / page).read_text(encoding="utf-8")):
        if title:
            path = folder.path / title
            folder.write(title, (path.read_text(encoding="utf-8") + "\n" if path.exists() else "") + text)
        elif language == "python":
            exec(text, {})
            yield "python", ""
        elif language == "sh":
            for words in (shlex.split(line, comments=True) for line in text.replace("\\\n", "").splitlines()):
                if words[:1] == ["assess"]:
                    yield " ".join(words[1:]), folder.run(*words[1:])
