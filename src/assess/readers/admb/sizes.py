"""A block's size: whole numbers and the names of counts, joined by + - * and brackets."""

import ast
import operator
from collections.abc import Callable, Mapping

Size = int | str
_OPERATORS: dict[type, Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
}
_LONGEST = 80


def size_of(size: Size, counts: Mapping[str, int]) -> int:
    """The text is parsed, and never run."""
    wrong = ValueError(f"'{str(size)[:_LONGEST]}' is no size. Use whole numbers, counts, + - * and brackets")

    def value(node: ast.expr) -> int:
        match node:
            case ast.Constant(value=int(number)) if not isinstance(number, bool):
                return number
            case ast.Name(id=name) if name in counts:
                return counts[name]
            case ast.Name(id=name):
                raise ValueError(f'{name} is not a count of an earlier block. Read it there, as "count {name}"')
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](value(left), value(right))
        raise wrong

    text = str(size).strip()
    if len(text) > _LONGEST or not all(letter.isalnum() or letter in "_+-*() " for letter in text):
        raise wrong
    try:
        return value(ast.parse(text, mode="eval").body)
    except SyntaxError:
        raise wrong from None
