"""An analyst's Markdown as HTML. It can name the run's values and its figures, and bring in nothing else."""

import base64
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, partial
from pathlib import PurePosixPath
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup, escape

from assess.errors import Refusal
from assess.reporting.analyst.equations import equation_html
from assess.reporting.analyst.syntax import parser

# With its spaces, as LaTeX has double braces of its own.
_NAME_IN_EQUATION = re.compile(r"\{\{ ([^{}\n]+) \}\}")
_REFERENCE = re.compile(r"(?:section-|(?=figure-|table-))(.+)")
_WEB_ADDRESS = re.compile(r"(?i)https?://|mailto:")
_LONGEST_SOURCE = 120
_TABLE_CAPTION = "Tabla:"
_PLAIN = MarkdownIt("commonmark", {"html": False}).disable(["image", "link", "autolink"])


def inline_markdown(text: str) -> Markup:
    return Markup(_PLAIN.renderInline(text))


def images_in(markdown: str) -> list[str]:
    return [_source(token) for token in _inline(parser().parse(markdown)) if token.type == "image"]


def shown_source(source: str) -> str:
    """A data: address is a whole image."""
    return source if len(source) <= _LONGEST_SOURCE else source[:_LONGEST_SOURCE] + "…"


def image_address(content: bytes) -> str:
    kind = "png" if content.startswith(b"\x89PNG") else "jpeg"
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def unknown_name(place: str, name: str, known: Iterable[str], remedy: str = "") -> Refusal:
    known = list(known)
    close = get_close_matches(name, known, n=1)
    short = [one for one in known if not re.search(r"\.\d{4}$|^scenario\.[^.]+\.(?!cba$)", one)]
    guess = f" Did you mean {close[0]}?" if close else ""
    return Refusal(
        f"{place}: this report has nothing named '{name}'.{guess}{remedy and ' ' + remedy} It has: {', '.join(short)}."
    )


@dataclass(frozen=True)
class Prose:
    value_of: Callable[[str, str], str]  # from a name, and the place to blame
    images: Mapping[str, bytes]

    def html(self, markdown: str, file_name: str, top_heading: int = 2) -> Markup:
        """References and footnotes are left for the numbering to fill, with the place to blame if it cannot."""
        markdown_parser, source = parser(), _Source(markdown, file_name)
        tokens, notes = _without_notes(markdown_parser.parse(markdown), source)
        highest = min((token.tag for token in tokens if token.type == "heading_open"), default=None)
        for token in tokens:
            if token.type.startswith("heading_"):
                token.tag = f"h{top_heading if token.tag == highest else 3}"
            if token.type == "heading_open" and token.tag == "h2":
                token.attrs |= {"id": f"{PurePosixPath(file_name).stem}-{(token.map or [0])[0]}", "class": "numbered"}
        self._place_figures(tokens)

        def rendered(blocks: list[Token]) -> Markup:
            return Markup(markdown_parser.renderer.render(blocks, markdown_parser.options, {}))

        called = {part.meta["label"] for part in _inline(tokens) if part.type == "footnote_ref"}
        texts = {}
        for label, paragraphs in notes.items():
            self._fill(paragraphs, source, None)
            texts[label] = Markup("<br>").join(rendered([one]) for one in paragraphs)
        self._fill(tokens, source, texts)
        for label in sorted(set(notes) - called):
            place = source.place(f"[^{label}]:")
            raise Refusal(f"{place}: no text calls this footnote. Write [^{label}] where it belongs, or remove it.")
        _caption_tables(tokens, PurePosixPath(file_name).stem)
        return rendered(tokens)

    def line(self, markdown: str, place: str) -> Markup:
        """A title."""
        markdown_parser = parser()
        tokens = markdown_parser.parseInline(" ".join(markdown.split()))
        if any(part.type == "name" and _REFERENCE.fullmatch(part.content) for part in _inline(tokens)):
            raise Refusal(f"{place}: a title cannot refer to a section, a table or a figure. Remove that name.")
        self._fill(tokens, _Source("", place), None)
        return Markup(markdown_parser.renderer.render(tokens, markdown_parser.options, {}))

    def _fill(self, blocks: list[Token], source: "_Source", notes: Mapping[str, Markup] | None) -> None:
        line = 0
        for block in blocks:
            line = block.map[0] if block.map else line
            for token in block.children or [block]:
                if (filled := self._filled(token, partial(source.place, first_line=line), notes)) is not None:
                    token.type, token.content = "html_inline", str(filled)
                elif token.type == "link_open" and not _WEB_ADDRESS.match(str(token.attrs["href"])):
                    token.attrs = {}

    def _filled(self, token: Token, place_of: Callable[[str], str], notes: Mapping[str, Markup] | None) -> str | None:
        if token.type == "name":
            return self._named(token, place_of(token.markup))
        if token.type == "image":
            return escape(f"![{token.content}]({shown_source(_source(token))})")
        if token.type.startswith("math_"):
            place = place_of(token.markup + token.content.partition("\n")[0])
            latex = _NAME_IN_EQUATION.sub(lambda name: _as_latex(self.value_of(name[1].strip(), place)), token.content)
            return equation_html(latex, place, is_inline=token.type != "math_block")
        if token.type == "footnote_ref":
            place = place_of(call := f"[^{token.meta['label']}]")
            if notes is None:
                raise Refusal(f"{place}: a title or a footnote cannot call a footnote. Move {call} to the text.")
            if token.meta["label"] not in notes:
                raise Refusal(f"{place}: the footnote {call} has no text. Add a line to this file: {call}: Its text.")
            return Markup('<span class="footnote">{}</span>').format(notes[token.meta["label"]])
        return None

    def _named(self, token: Token, place: str) -> str:
        name = token.content
        if not token.markup.endswith("}}"):
            raise Refusal(f"{place}: a name that opens with {{{{ must close with }}}}. For plain braces, write \\{{{{.")
        if reference := _REFERENCE.fullmatch(name):
            return Markup('<a class="ref" href="#{}" data-name="{}" data-place="{}"></a>').format(
                reference[1], name, place
            )
        return escape(self.value_of(name, place))

    def _place_figures(self, tokens: list[Token]) -> None:
        """An image that is a paragraph of its own is a numbered figure."""
        for opening, inline, closing in zip(tokens, tokens[1:], tokens[2:], strict=False):
            parts = inline.children or []
            if opening.type != "paragraph_open" or [one.type for one in parts] != ["image"]:
                continue
            if (source := _source(parts[0])) in self.images:
                opening.tag = closing.tag = "figure"
                opening.hidden = closing.hidden = False
                opening.attrs = {"id": f"figure-{PurePosixPath(source).stem}", "class": "own"}
                image = Markup('<img src="{}" alt="{}"><figcaption><b></b> ').format(
                    image_address(self.images[source]), parts[0].attrs.get("title") or parts[0].content or source
                )
                inline.children = [_raw(image), *(parts[0].children or []), _raw("</figcaption>")]


@dataclass(frozen=True)
class _Source:
    markdown: str
    file_name: str

    @cached_property
    def _lines(self) -> list[str]:
        return self.markdown.split("\n")

    def place(self, written: str, first_line: int = 0) -> str:
        found = (number for number in range(first_line, len(self._lines)) if written in self._lines[number])
        return f"{self.file_name}, line {next(found, first_line) + 1}" if self.markdown else self.file_name


def _without_notes(tokens: list[Token], source: _Source) -> tuple[list[Token], dict[str, list[Token]]]:
    """The text; and each footnote's paragraphs, by its label."""
    text, notes, label = [], dict[str, list[Token]](), None
    for token in tokens:
        if token.type == "footnote_reference_open" and label is None:
            label, place = token.meta["label"], source.place("", (token.map or [0])[0])
            if label in notes:
                raise Refusal(f"{place}: the footnote [^{label}] has a text already. Give this one another label.")
            notes[label] = []
        elif token.type == "footnote_reference_close":
            label = None
        elif label is None:
            text.append(token)
        elif token.type == "inline":
            notes[label].append(token)
        elif not token.type.startswith("paragraph_"):
            raise Refusal(f"{place}: a footnote takes only paragraphs. Move its list, table or heading to the text.")
    return text, notes


def _as_latex(value: str) -> str:
    return r"\%".join(rf"\text{{{part}}}" if part else "" for part in value.split("%"))


def split_title(markdown: str) -> tuple[str | None, str]:
    """The heading that a text begins with, and the text with blank lines in its place."""
    tokens = parser().parse(markdown)
    if not tokens or tokens[0].type != "heading_open" or not tokens[1].content:
        return None, markdown
    end = (tokens[0].map or [0, 0])[1]
    return tokens[1].content, "\n" * end + "\n".join(markdown.split("\n")[end:])


def _caption_tables(tokens: list[Token], stem: str) -> None:
    """A paragraph that begins with "Tabla:" is the caption of the table after it."""
    starts = [place for place, token in enumerate(tokens) if token.type == "table_open"]
    for number, place in reversed(list(enumerate(starts, 1))):
        end = next(after for after in range(place, len(tokens)) if tokens[after].type == "table_close")
        table, wrapper = tokens[place : end + 1], '<div class="table words"{}>'
        if (
            place >= 3
            and tokens[place - 2].content.startswith(_TABLE_CAPTION)
            and (words := tokens[place - 2].children)
        ):
            words[0].content = words[0].content.removeprefix(_TABLE_CAPTION)
            table[1:1] = [_raw("<caption><b></b>"), tokens[place - 2], _raw("</caption>")]
            wrapper, place = Markup(wrapper).format(Markup(' id="table-{}-{}"').format(stem, number)), place - 3
        else:
            wrapper = wrapper.format("")
        tokens[place : end + 1] = [_raw(wrapper), *table, _raw("</div>")]


def _raw(html: str) -> Token:
    return Token("html_inline", "", 0, content=str(html))


def _source(image: Token) -> str:
    return unquote(str(image.attrs["src"]))


def _inline(tokens: Iterable[Token]) -> Iterator[Token]:
    return (part for token in tokens for part in token.children or [])
