"""All that reaches the terminal. Names come from users' files, and their control characters stay text."""

import logging
import signal
import sys

import typer

_CONTROLS = (*range(0x20), *range(0x7F, 0xA0), *range(0x202A, 0x202F), *range(0x2066, 0x206A))
ESCAPES = {code: repr(chr(code))[1:-1] for code in _CONTROLS}
_BETWEEN_LINES = {code: text for code, text in ESCAPES.items() if chr(code) not in "\n\t"}


def on_one_line(text: str) -> str:
    return text.translate(ESCAPES)


def say(text: str, end: str = "\n") -> None:
    typer.echo(text.translate(_BETWEEN_LINES) + end, nl=False)


def progress(step: str) -> None:
    typer.echo(step.translate(_BETWEEN_LINES), err=True)


def emit(data: str) -> None:
    """For a file or a program, exactly and in UTF-8, whatever the terminal's encoding."""
    if sys.stdout.isatty():
        say(data, end="")
    else:
        typer.echo(data.encode(), nl=False)


def is_interactive() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def confirm(question: str) -> bool:
    """Yes by default, and no if the input ends."""
    if sys.platform != "win32":
        # Polars' handler has the system resume a read after Ctrl-C, which would then wait for Enter.
        signal.siginterrupt(signal.SIGINT, True)
    while True:
        typer.echo(f"{question.translate(_BETWEEN_LINES)} [Y/n]: ", nl=False, err=True)
        line = sys.stdin.buffer.readline()
        # In any encoding, "sí" is left as "s" or "si".
        answer = line.strip().lower().decode("ascii", "ignore")
        if not line or answer in ("n", "no"):
            return False
        if not line.strip() or answer in ("y", "yes", "s", "si"):
            return True
        progress("Answer y or n.")


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        progress(record.getMessage())


def show_warnings() -> None:
    log = logging.getLogger("assess")
    log.handlers, log.propagate = [_Warnings()], False
