"""Names whose subscript holds the index of a sum. They are entries of an array, which the evaluator counts from 0."""

import re
from dataclasses import replace

import sympy as sp

from crosscheck.readers.formulas.latex.context import Context
from crosscheck.readers.formulas.latex.cursor import Cursor
from crosscheck.readers.formulas.latex.names import Name, label
from crosscheck.readers.formulas.latex.tokens import Refusal, Token, Tokens, flattened, split, texts, ungrouped

_USUAL_INDICES = ("i", "j", "k", "l", "m", "n", r"\ell")
_WORDS = ("min", "max", "th", "out", "tot", "opt", "avg", "eff", "sum", "sec", "dl", "ul")


def holds_an_index(context: Context, script: Tokens) -> bool:
    parts = [part for part in split(script, [","]) if not _is_word(part)]
    return any(_is_open(context, [each]) for part in parts for each in flattened(part)) or any(
        _is_open(context, part) for part in split(script, [",", "+", "-"])
    )


def hides_an_index(context: Context, script: Tokens) -> bool:
    """Whether an index is spelt in it, but upright or run together with other letters."""
    upright = [text if text[0] == "\\" else re.sub("[A-Z0-9]", "", text) for text in texts(flattened(script))]
    upright += texts(flattened(script))
    return any(index in upright or ("_" in index and index in label(script)) for index in context.indices)


def entry(cursor: Cursor, name: Name) -> sp.Expr:
    """The parts of the subscript that are no indices stay in the array's name, as in γ_{E,k}."""
    context, token = cursor.context, name.letter
    labels: list[Token] = []
    indices: list[sp.Expr] = []
    pattern = ""
    for part in map(ungrouped, split(name.subscript, [","])):
        if _is_open(context, part) or {"+", "-"} & set(texts(part)):
            indices.append(_index(cursor, part))
            pattern += "*"
            continue
        for each in flattened(part):
            if not _is_word(part) and (_is_open(context, [each]) or (each.text in _USUAL_INDICES and not each.font)):
                indices.append(_index(cursor, [each]))
                pattern += "*"
            elif each.text != "_":
                labels.append(each)
                pattern += each.text
    if not any(each.name in context.indices for index in indices for each in index.atoms(sp.Symbol)):
        raise Refusal("it is not clear how this name depends on the index of its sum", token.offset)
    array = context.declare(replace(name, subscript=tuple(labels)), "list")
    # h_{k,R} and h_{R,k} are different links.
    if (known := context.patterns.setdefault(array, pattern)) != pattern and known.count("*") == len(indices):
        raise Refusal(f"two different names would both be called {array}", token.offset)
    needed = tuple(_first(context, index, token) for index in indices)
    first = context.arrays.setdefault(array, needed)
    if len(first) != len(needed) or any(start > own for start, own in zip(first, needed, strict=True)):
        raise Refusal(f"the indices of {array} start or count differently from before", token.offset)
    start = ", ".join(map(str, first))
    context.state(token, f"{array} is read as an array, whose first entry has the printed index {start}")
    return _entry(context, array, indices)


def other_entries(context: Context) -> dict[sp.Basic, sp.Expr]:
    """Where a_k is an entry inside a sum, a_1 and a_j outside it are entries too."""
    found = {}
    for identifier, name in context.names.items():
        first, tokens = context.arrays.get(name.stem.identifier), flattened(name.subscript)
        if context.kinds[identifier] != "number" or identifier in context.variables:
            continue
        if not first:
            if label(tokens) in context.variables and tokens[0].text in _USUAL_INDICES:
                context.state(name.letter, f"{identifier} is read as one symbol, outside the sum over its subscript")
            continue
        parts = split(tokens, [","]) if len(first) == 1 or "," in texts(tokens) else [[each] for each in tokens]
        indices = [_free_index(context, part, start) for part, start in zip(parts, first, strict=False)]
        if len(parts) == len(first) and None not in indices:
            found[sp.Symbol(identifier)] = _entry(context, name.stem.identifier, indices)
            context.state(name.letter, f"{identifier} is read as an entry of the array {name.stem.identifier}")
    return found


def _is_word(tokens: Tokens) -> bool:
    return "".join(texts(flattened(tokens))) in _WORDS


def _is_open(context: Context, tokens: Tokens) -> bool:
    return bool(tokens) and tokens[0].is_letter and tokens[0].font != "rm" and label(tokens) in context.indices


def _index(cursor: Cursor, tokens: Tokens) -> sp.Expr:
    with cursor.context.reading_indices():
        return cursor.scalar(tokens)


def _first(context: Context, index: sp.Expr, token: Token) -> int:
    """0 if the sum or the index starts there, and else 1."""
    starts = {each: context.indices[each.name] for each in index.atoms(sp.Symbol) if each.name in context.indices}
    if any(start.could_extract_minus_sign() for start in starts.values()):
        raise Refusal("an array cannot have negative indices", token.offset)
    return 0 if 0 in starts.values() or index.xreplace(starts) == 0 else 1


def _free_index(context: Context, tokens: Tokens, first: int) -> sp.Expr | None:
    if tokens and all(each.is_digit for each in tokens):
        return sp.Integer(number) if (number := int("".join(texts(tokens))[:9])) >= first else None
    if len(tokens) != 1 or not tokens[0].is_letter or tokens[0].font:
        return None
    return sp.Symbol(label(tokens)) if tokens[0].text in _USUAL_INDICES or label(tokens) in context.plain else None


def _entry(context: Context, array: str, indices: list[sp.Expr]) -> sp.Expr:
    shifted = (index - start for index, start in zip(indices, context.arrays[array], strict=True))
    return sp.IndexedBase(array)[tuple(shifted)]
