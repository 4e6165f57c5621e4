r"""Dropping what only affects the looks, so that the parser meets one spelling of each thing.

Spaces and the ends of rows become the next token's `gap`. Fonts and accents become properties of their letters,
upright letters become words, and \over becomes \frac.
"""

import re
from dataclasses import dataclass, field, replace

from crosscheck.readers.formulas.latex import commands
from crosscheck.readers.formulas.latex.nesting import MAX_DEPTH, table
from crosscheck.readers.formulas.latex.tokens import AT_A_VALUE, GROUP, Gap, Refusal, Token, Tokens, texts, ungrouped

_UPRIGHT = ("rm", "operator", "sf")
_INFIX = {r"\over": r"\frac", r"\choose": r"\binom", r"\atop": table("stack")}
_NARROW = re.compile(r"-.*|[0-9]?(\.[0-9]+)?(pt|mm)|0?\.[0-9]+(em|ex|cm)")
_LENGTH = re.compile(r"\[-?[0-9.]+(pt|mm|cm|em|ex|in)\]")


def cleaned(tokens: Tokens, font: str = "", has_rows: bool = False, depth: int = 0) -> tuple[Token, ...]:
    if depth > 2 * MAX_DEPTH:
        raise Refusal(f"the formula is nested more than {MAX_DEPTH} deep", tokens[0].offset if tokens else 0)
    row = _Row(list(tokens)[::-1], font, has_rows, depth + 1)
    while row.pending:
        row.step()
    return tuple(_without_infix(row.done))


@dataclass
class _Row:
    pending: list[Token]
    font: str
    has_rows: bool
    depth: int
    done: list[Token] = field(default_factory=list)
    gap: Gap = Gap.NONE
    lefts: list[tuple[int, bool]] = field(default_factory=list)
    r"""For each open \left: where its contents start, and whether it is invisible."""

    def step(self) -> None:
        token = self.pending.pop()
        text = commands.SPELLINGS.get(token.text, token.text)
        self.gap = max(self.gap, token.gap)
        if text in (r"\\", "&"):
            self._row_mark(replace(token, text=text))
        elif text in commands.THIN or text in commands.WIDE:
            self.gap = max(self.gap, Gap.THIN if text in commands.THIN else Gap.WIDE)
        elif text in commands.FONT_SWITCHES:
            self.font = commands.FONT_SWITCHES[text]
        elif text in commands.SIZES:
            self._delimiter(token)
        elif text == GROUP or text.startswith(r"\begin{"):
            self._add(self._inner(token, self.font, has_rows=text != GROUP))
        elif text not in commands.IGNORED and not (text == "$" and self.font == "rm") and not self._command(token):
            self._character(replace(token, text=text, font=self.font))

    def _command(self, token: Token) -> bool:
        """Deal with a command that takes arguments, if the token is one."""
        text = token.text
        if text in commands.IGNORED_WITH_ARGUMENT or text in commands.FONTS:
            self._takes("*")
        if text in commands.IGNORED_WITH_ARGUMENT:
            length = "".join(texts(self._argument(token).children))
            if text == r"\hspace" and not _NARROW.fullmatch(length):
                self.gap = Gap.WIDE
        elif text in commands.TRANSPARENT:
            self.pending += reversed(self._argument(token).children)
        elif text in (r"\textcolor", r"\stackrel", r"\overset"):
            self._argument(token)
            self._add(inner := self._inner(self._argument(token), self.font))
            if text != r"\textcolor" and inner.text not in ("=", r"\approx", r"\le", r"\ge"):
                raise Refusal(f"{text} is read only on a relation", token.offset)
        elif text in commands.BOXES:
            self._add(self._inner(self._argument(token), self.font))
            if text.endswith("brace") and self._takes("_" if text == r"\underbrace" else "^"):
                self._argument(token)
        elif text in commands.FONTS:
            font = commands.FONTS[text]
            self._add(self._inner(self._argument(token), "bold" if (self.font, font) == ("bold", "rm") else font))
        elif text in commands.ACCENTS:
            self._add(_accented(token, self._inner(self._argument(token), self.font)))
        elif text == r"\kern" and texts(self.pending[-2:]) == [r"\nulldelimiterspace", "-"]:
            del self.pending[-2:]
        elif text == "^" and texts(self.done[-1:]) in (["="], [r"\approx"], [r"\le"], [r"\ge"]):
            self._argument(token)
        elif text == r"\substack":
            self._add(self._inner(replace(self._argument(token), text=table("stack")), self.font, has_rows=True))
        elif text == r"\genfrac":
            left, right, rule, _, top, bottom = (self._argument(token) for _ in range(6))
            if left.children or right.children or texts(rule.children)[:2] != ["0", "p"]:
                raise Refusal(r"\genfrac is read only as two rows without a rule or brackets", token.offset)
            self.pending.append(replace(top, children=(top, replace(token, text=r"\atop"), bottom)))
        else:
            return False
        return True

    def _character(self, token: Token) -> None:
        last = self.done[-1] if self.done else Token("", 0)
        is_joined = self.font in _UPRIGHT and not self.gap and last.font == self.font and last.text[:1].isalpha()
        if is_joined and token.text.isalnum() and token.text.isascii():
            self.done[-1] = replace(last, text=last.text + token.text)
        elif (last.text, token.text) in ((":", "="), (r"\not", "=")):
            self.done[-1] = replace(last, text=r"\triangleq" if last.text == ":" else r"\ne")
        elif (last.text, token.text) == ("!", "=") and not self.gap:
            raise Refusal(r"!= could be a factorial or an inequality; write \ne", token.offset)
        # Some authors repeat the operator at the start of the next row.
        elif self.gap is Gap.WIDE and last.text == token.text and token.text in ("+", r"\times", r"\cdot"):
            self.gap = Gap.NONE
        else:
            self._add(token)

    def _row_mark(self, token: Token) -> None:
        if token.text != "&":
            self._takes("*")
            if length := _LENGTH.match("".join(texts(self.pending[:-12:-1]))):
                del self.pending[-length.end() :]
        if self.has_rows:
            self._add(token)
        else:
            self.gap = Gap.WIDE

    def _delimiter(self, size: Token) -> None:
        inside = ungrouped(self._argument(size).children)
        text = commands.SPELLINGS.get(inside[0].text, inside[0].text) if len(inside) == 1 else ""
        if not text or text.isalnum():
            raise Refusal(f"{size.text} needs a bracket", size.offset)
        if size.text.endswith("right") and self.lefts:
            start, is_invisible = self.lefts.pop()
            self.done[start:] = _without_infix(self.done[start:])
            inside = ungrouped(self.done[start:])
            if is_invisible and text == "|" and texts(self.pending[-1:]) == ["_"]:
                self.done[start:] = [replace(size, text=AT_A_VALUE, children=tuple(inside))]
                text = "."
            elif text == "." and texts([*self.done[start - 1 : start], *inside]) == [r"\{", table("matrix")]:
                self.done[start - 1 :] = [replace(inside[0], text=table("cases"))]
        if text != ".":
            self._add(replace(size, text=commands.BARS.get((text, commands.SIZES[size.text]), text)))
        if size.text.endswith("left"):
            self.lefts.append((len(self.done), text == "."))

    def _argument(self, caller: Token) -> Token:
        r"""As a group. In \bar\mathbf{h}, the font's own argument comes along."""
        taken: list[Token] = []
        while not taken or taken[-1].text in commands.FONTS or taken[-1].text in commands.ACCENTS:
            if not self.pending:
                raise Refusal(f"{caller.text} lacks an argument", caller.offset)
            taken.append(self.pending.pop())
        return taken[0] if taken[0].text == GROUP else Token(GROUP, caller.offset, children=tuple(taken))

    def _inner(self, group: Token, font: str, has_rows: bool = False) -> Token:
        """Braces around one token mean nothing, but keep it from joining its neighbours."""
        children = cleaned(group.children, font, has_rows, self.depth)
        if len(children) == 2 and children[1].text == GROUP and not children[1].children:
            children = children[:1]
        if group.text == GROUP and len(children) == 1:
            return replace(children[0], gap=Gap.BLANK)
        return replace(group, children=children)

    def _takes(self, text: str) -> bool:
        return texts(self.pending[-1:]) == [text] and bool(self.pending.pop())

    def _add(self, token: Token) -> None:
        self.done.append(replace(token, gap=max(self.gap, token.gap)))
        self.gap = Gap.NONE


def _accented(accent: Token, argument: Token) -> Token:
    if (word := "".join(texts(argument.children))) in commands.ABBREVIATIONS:
        argument = replace(argument, text=word, font="rm", children=())
    first, *rest = argument.children if argument.text == GROUP and argument.children else [argument]
    if not first.is_letter or (rest and (len(rest) != 2 or rest[0].text != "_")):
        cause = f"{accent.text} over more than a name could be a mean, a conjugate or a new name"
        raise Refusal(cause, accent.offset)
    first = replace(first, offset=accent.offset, accents=(*first.accents, commands.ACCENTS[accent.text]))
    return replace(argument, children=(first, *rest)) if rest else first


def _without_infix(tokens: list[Token]) -> list[Token]:
    if not (places := [index for index, token in enumerate(tokens) if token.text in _INFIX]):
        return tokens
    infix, top, bottom = tokens[places[0]], tuple(tokens[: places[0]]), tuple(tokens[places[0] + 1 :])
    if len(places) > 1:
        raise Refusal(f"{infix.text} needs braces around its two sides", infix.offset)
    if infix.text == r"\atop":
        return [replace(infix, text=_INFIX[infix.text], children=(*top, replace(infix, text=r"\\"), *bottom))]
    sides = [Token(GROUP, infix.offset, children=side) for side in (top, bottom)]
    return [replace(infix, text=_INFIX[infix.text]), *sides]
