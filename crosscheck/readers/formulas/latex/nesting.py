"""From a flat list of tokens to groups and tables. The delimiters of a display are dropped."""

from dataclasses import replace

from crosscheck.readers.formulas.latex.commands import DISPLAYS, TABLES, WITH_COLUMNS
from crosscheck.readers.formulas.latex.macros import Stack
from crosscheck.readers.formulas.latex.tokens import GROUP, Refusal, Token, texts

MAX_DEPTH = 32
_AROUND = {"$": "$", r"\[": r"\]", r"\(": r"\)"}


def table(kind: str) -> str:
    """The text of a table's token."""
    return rf"\begin{{{kind}}}"


def nested(tokens: list[Token]) -> list[Token]:
    while len(tokens) > 1 and tokens[-1].text in (".", ",") and tokens[-2].text in _AROUND.values():
        tokens = tokens[:-1]
    while len(tokens) > 1 and _AROUND.get(tokens[0].text) == tokens[-1].text:
        tokens = tokens[1:-1]
    return _up_to(Stack(tokens), "", Token("", 0), 0)


def _up_to(stack: Stack, end: str, opening: Token, depth: int) -> list[Token]:
    if depth > MAX_DEPTH:
        raise Refusal(f"the formula is nested more than {MAX_DEPTH} deep", opening.offset)
    found: list[Token] = []
    while stack.pending:
        token = stack.pending.pop()
        if token.text in ("}", r"\end"):
            closing = token.text if token.text == "}" else rf"\end{{{''.join(texts(stack.argument(token)))}}}"
            if closing != end:
                raise Refusal(f"'{closing}' closes nothing", token.offset)
            return found
        if token.text == "{":
            found.append(replace(token, text=GROUP, children=tuple(_up_to(stack, "}", token, depth + 1))))
        elif token.text == r"\begin":
            found += _environment(stack, token, depth + 1)
        else:
            found.append(token)
    if end:
        raise Refusal(f"'{opening.text}' lacks its '{end}'", opening.offset)
    return found


def _environment(stack: Stack, begin: Token, depth: int) -> list[Token]:
    name = "".join(texts(stack.argument(begin)))
    kind = name.removesuffix("*")
    if kind not in DISPLAYS and kind not in TABLES:
        raise Refusal(f"the environment '{name[:30]}' is unknown", begin.offset)
    can_be_placed = kind in ("array", "aligned", "alignedat", "gathered", "multlined") or name.endswith("matrix*")
    if can_be_placed and texts(stack.pending[:-4:-1]) in [["[", place, "]"] for place in "tbclr"]:
        stack.optional(begin)
    if kind in WITH_COLUMNS:
        stack.argument(begin)
    inside = _up_to(stack, rf"\end{{{name}}}", begin, depth)
    if kind in TABLES:
        return [replace(begin, text=table(TABLES[kind]), children=tuple(inside))]
    # After a brace, aligned rows are cases.
    if kind in ("aligned", "alignedat") and texts(stack.pending[:-3:-1]) == [r"\right", "."]:
        return [replace(begin, text=table("matrix"), children=tuple(inside))]
    row = replace(begin, text=r"\quad")
    return [row, *inside, row]
