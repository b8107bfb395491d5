"""CommonMark with tables, names, subscripts, superscripts, equations and footnotes. It has no raw HTML."""

import re

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.dollarmath.index import math_block_dollar
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.subscript import sub_plugin
from mdit_py_plugins.superscript import superscript_plugin

_NAME = re.compile(r"\{\{([^{}\n]*)(\}\})?")
_TAGGED = re.compile(r"(?i)<(sub|sup)>([^<>\n]+)</\1>")
# A sign that opens nothing: the $ of US$, of $/t, of $500 (en US$) and of $500 y 600$; and the ~ of "about".
_PLAIN_SIGN = re.compile(
    r"""(?<=[^\W_])\$(?!\$)
    | \$(?=[/),.;:])
    | \$(?=\d[^$]*\b(?:US|U|MM?|CLP?|ARS?)\$)
    | \$(?=\d[^$\\^_=]*\s[^\W\d]+\s[\d.,]+\$)
    | (?<![^\s(~])~""",
    re.VERBOSE,
)
_DISPLAYED = math_block_dollar(allow_labels=False)


def parser() -> MarkdownIt:
    made = MarkdownIt("commonmark", {"html": False}).enable("table").use(sub_plugin).use(superscript_plugin)
    made.use(dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False, double_inline=True)
    made.use(footnote_plugin, inline=False, move_to_end=False, always_match_refs=True)
    made.block.ruler.at("math_block", _displayed_rule, {"alt": ["paragraph"]})
    made.inline.ruler.before("math_inline", "plain_sign", _plain_sign_rule)
    made.inline.ruler.before("emphasis", "name", _name_rule)
    made.inline.ruler.before("emphasis", "tagged", _tagged_rule)
    return made


def _displayed_rule(state: StateBlock, first: int, last: int, silent: bool) -> bool:
    """It needs no blank line before it."""
    if silent:
        line = state.src[state.bMarks[first] : state.eMarks[first]].strip()
        return line.startswith("$$") and (line.endswith("$$") or line.count("$$") == 1)
    return _DISPLAYED(state, first, last, silent)


def _plain_sign_rule(state: StateInline, silent: bool) -> bool:
    if not (found := _PLAIN_SIGN.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        state.pending += found[0]
    state.pos = found.end()
    return True


def _name_rule(state: StateInline, silent: bool) -> bool:
    if not (found := _NAME.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        token = state.push("name", "", 0)
        token.content, token.markup = found[1].strip(), found[0]
    state.pos = found.end()
    return True


def _tagged_rule(state: StateInline, silent: bool) -> bool:
    """The two tags that people know, without attributes. They are written anew, and never passed on."""
    if not (found := _TAGGED.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        tag, end = found[1].lower(), state.posMax
        state.push(f"{tag}_open", tag, 1)
        state.pos, state.posMax = found.span(2)
        state.md.inline.tokenize(state)
        state.posMax = end
        state.push(f"{tag}_close", tag, -1)
    state.pos = found.end()
    return True
