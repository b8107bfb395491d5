"""An analyst's Markdown as HTML. It can name the run's values and its figures, and bring in nothing else."""

import base64
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import PurePosixPath
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup, escape

from assess.errors import Refusal

_NAME = re.compile(r"\{\{([^{}\n]*)(\}\})?")
_REFERENCE = re.compile(r"(?:section-|(?=figure-|table-))(.+)")
_WEB_ADDRESS = re.compile(r"(?i)https?://|mailto:")
_LONGEST_SOURCE = 120
_TABLE_CAPTION = "Tabla:"
_PLAIN = MarkdownIt("commonmark", {"html": False}).disable(["image", "link", "autolink"])


def inline_markdown(text: str) -> Markup:
    return Markup(_PLAIN.renderInline(text))


def images_in(markdown: str) -> list[str]:
    return [_source(token) for token in _inline(_parser().parse(markdown)) if token.type == "image"]


def shown_source(source: str) -> str:
    """A data: address is a whole image."""
    return source if len(source) <= _LONGEST_SOURCE else source[:_LONGEST_SOURCE] + "…"


def image_address(content: bytes) -> str:
    kind = "png" if content.startswith(b"\x89PNG") else "jpeg"
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def unknown_name(place: str, name: str, known: Iterable[str]) -> Refusal:
    known = list(known)
    close = get_close_matches(name, known, n=1)
    short = [one for one in known if not re.search(r"\.\d{4}$", one)]
    guess = f" Did you mean {close[0]}?" if close else ""
    return Refusal(f"{place}: this report has nothing named '{name}'.{guess} It has: {', '.join(short)}.")


@dataclass(frozen=True)
class Prose:
    values: Mapping[str, str]
    images: Mapping[str, bytes]

    def html(self, markdown: str, file_name: str, top_heading: int = 2) -> Markup:
        """References are left for the numbering to fill, with the place to blame if it cannot."""
        parser = _parser()
        tokens = parser.parse(markdown)
        highest = min((token.tag for token in tokens if token.type == "heading_open"), default=None)
        for token in tokens:
            if token.type.startswith("heading_"):
                token.tag = f"h{top_heading if token.tag == highest else 3}"
            if token.type == "heading_open" and token.tag == "h2":
                token.attrs |= {"id": f"{PurePosixPath(file_name).stem}-{(token.map or [0])[0]}", "class": "numbered"}
        self._place_figures(tokens)
        for token in _inline(tokens):
            if token.type == "name":
                line = markdown.partition(token.markup)[0].count("\n") + 1
                token.type, token.content = "html_inline", str(self._named(token, f"{file_name}, line {line}"))
            elif token.type == "image":
                token.type, token.content = "text", f"![{token.content}]({shown_source(_source(token))})"
            elif token.type == "link_open" and not _WEB_ADDRESS.match(str(token.attrs["href"])):
                token.attrs = {}
        _caption_tables(tokens, PurePosixPath(file_name).stem)
        return Markup(parser.renderer.render(tokens, parser.options, {}))

    def _named(self, token: Token, place: str) -> str:
        name = token.content
        if not token.markup.endswith("}}"):
            raise Refusal(f"{place}: a name that opens with {{{{ must close with }}}}. For plain braces, write \\{{{{.")
        if reference := _REFERENCE.fullmatch(name):
            return Markup('<a class="ref" href="#{}" data-name="{}" data-place="{}"></a>').format(
                reference[1], name, place
            )
        if name not in self.values:
            raise unknown_name(place, name, self.values)
        return escape(self.values[name])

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


def _name_rule(state: StateInline, silent: bool) -> bool:
    if not (found := _NAME.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        token = state.push("name", "", 0)
        token.content, token.markup = found[1].strip(), found[0]
    state.pos = found.end()
    return True


def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.inline.ruler.before("emphasis", "name", _name_rule)
    return parser
