"""Following a page of the manual as its reader would. docs/architecture.md says how a page marks its examples."""

import contextlib
import io
import os
import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[2]
GUIDE = "docs/tutorial/guia.md"
NEEDS_REAL_FILES = "<!-- needs the real files -->"
AFTER_THE_GUIDE = "<!-- starts where the guide ends -->"

_BLOCK = re.compile(
    r'^```(?P<language>\w*)(?: title="(?P<title>[^"]+)")?\n(?P<text>.*?)^```\n'
    r"(?:\n*```text\n(?P<shown>.*?)^```\n)?",
    re.DOTALL | re.MULTILINE,
)
_REFUSED = "# refused"
_FITTING = {"fit", "report", "diff", "project", "runs", "verify", "pin", "cpue", "eggs", "mse", "python"}
_VARYING = {
    "RUN": r"(?<![0-9a-f.])[0-9a-f]{12}(?![0-9a-f])",
    "TIME": r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d(\.\d+)?)?",
    "GRADIENT": r"(?<=largest gradient )\de[-+]\d+",
}
_NUMBER = re.compile(r"((?<![\w.])[-+]?\d+(?:,\d{3})*(?:\.\d+)?)")
_COUNT_OR_YEAR = re.compile(r"\d\d?|(19|20)\d\d")


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def pages():
    return ["README.md", *sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("docs/**/*.md"))]


def blocks(text):
    """Each block's language, title and text, and the output shown after it."""
    return [found.groups() for found in _BLOCK.finditer(text)]


def commands(script):
    """The arguments of each line that calls assess."""
    lines = (shlex.split(line, comments=True) for line in script.replace("\\\n", "").splitlines())
    return [words[1:] for words in lines if words[:1] == ["assess"]]


def follow(text, folder):
    """Plays a page in the current folder, and checks the output that it shows. Yields each command and its output."""
    names = {}
    for language, title, body, shown in blocks(text):
        said = []
        if title:
            path = folder.path / title
            folder.write(title, (path.read_text(encoding="utf-8") + "\n" if path.exists() else "") + body)
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(body, names)
            said = [("python", printed.getvalue())]
        elif language == "sh":
            call = folder.refusal if _REFUSED in body else folder.run
            said = [(" ".join(words), call(*words)) for words in commands(body)]
        if shown is not None:
            # The tests give --dir, where a reader works in the current folder.
            output = "".join(output for _, output in said).replace(f"{folder.path}{os.sep}", "")
            check_shown(shown, output, is_fitted=any(command.split()[0] in _FITTING for command, _ in said))
        yield from said


def check_shown(shown, printed, *, is_fitted):
    """Each shown line is the next one printed, but a line `...` skips any number. Spacing does not count."""
    actual, places = _lines(printed), {0}
    for line in _lines(shown):
        if line == "...":
            places = set(range(min(places), len(actual) + 1))
        else:
            places = {at + 1 for at in places if at < len(actual) and _same(line, actual[at], is_fitted)}
        assert places, f"The page shows\n\n{line}\n\nwhich is not at that place in\n\n{printed}"
    assert len(actual) in places, f"The page stops without a line `...` before the end of\n\n{printed}"


def _lines(text):
    for name, pattern in _VARYING.items():
        text = re.sub(pattern, name, text)
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def _same(shown, printed, is_fitted):
    if not is_fitted:
        return shown == printed
    ours, theirs = _NUMBER.split(shown), _NUMBER.split(printed)
    return ours[::2] == theirs[::2] and all(map(_is_close, ours[1::2], theirs[1::2], ours[2::2]))


def _is_close(shown, printed, following):
    """Another machine's arithmetic may move a last digit. It moves no count and no year."""
    if _COUNT_OR_YEAR.fullmatch(shown) and not re.match(r" ?%| t\b", following):
        return shown == printed
    last_digit = 10.0 ** -len(shown.partition(".")[2])
    return abs(float(shown.replace(",", "")) - float(printed.replace(",", ""))) < 1.5 * last_digit
