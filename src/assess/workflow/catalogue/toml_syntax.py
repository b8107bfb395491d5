"""What a person most likely typed, where TOML cannot be parsed."""

import re

_LONGEST_LINE = 160
_STRINGS = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'|#.*""")
# Each is looked for outside the line's strings and comment.
_CAUSES = (
    (r"[“”„‘’«»]", 'It has curly quotes, as Word writes them. Use straight ones: "text".'),
    (r"[^\S \t]|[\u200b\ufeff]", "It has a no-break or invisible space. Delete its spaces, and type them again."),
    (r"[−–—]\s*\d", "It has a dash for a minus sign. Type -."),
    (r"=\s*[-+]?\d+,\d", "A number has a decimal comma. Write it with a point: 0.35."),
    (r"=\s*\d+(\.\d{3}){2,}|=\s*\d+( \d{3})+", "A number has thousands marks. Leave them out: 1250000."),
    (r"=\s*[-+]?\.\d", "A number begins with its point. Put a zero before it: 0.35."),
    (r"\d\s*%", "It has a percentage. Write it as a share: 0.1 for 10 %."),
    (
        r"=\s*(?!true|false)(?i:true|false|verdadero|falso|yes|no|s[ií])\s*([,}]|$)",
        "Write true or false, in lower case.",
    ),
    (r"[\"']", "A text lacks its closing quote."),
    (r"=\s*(?!true|false|inf|nan)[^\W\d]", 'A text needs quotes: "text".'),
    (r"^\s*[\w.-]+\s*:", "It has a colon. Write it as name = value."),
)
_WINDOWS_PATH = re.compile(r'"[^"]*\\[^"]*"')
_BACKSLASH = "In double quotes, a backslash begins an escape. Use / in a path, or single quotes: 'C:\\datos'."
_REPEATED = "That setting or table is given twice in this file. Keep one."


def explain_syntax(text: str, error: str) -> str:
    lines = text.split("\n")
    found = re.search(r"at line (\d+)", error)
    if not found and "end of document" not in error:
        return f"{error[:_LONGEST_LINE]}. Correct it."
    line = lines[int(found[1]) - 1] if found else text.rstrip().rpartition("\n")[2]
    return f"{error}.\n  {line[:_LONGEST_LINE]}\n{_cause(line[: 10 * _LONGEST_LINE], error)}"


def _cause(line: str, error: str) -> str:
    if re.search(r"twice|overwrite", error):
        return _REPEATED
    if re.search(r"hex value|Unescaped|Escaped", error) and _WINDOWS_PATH.search(line):
        return _BACKSLASH
    bare = _STRINGS.sub(lambda found: "" if found[0][0] == "#" else "[]", line)
    return next((cause for pattern, cause in _CAUSES if re.search(pattern, bare)), "Correct that line.")
