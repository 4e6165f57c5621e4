"""Write the two pages of the manual that are generated from the catalogue and the claims."""

from pathlib import Path

from crosscheck.claims import CONFIRMED, OUR_OWN, Claim
from crosscheck.scheme.claims.registry import paper_claims
from crosscheck.scheme.equations import EQUATIONS
from numeric import System
from symbolic.scheme.catalogue import SECTIONS
from symbolic.scheme.derivations import derived

FORMULAS = """\
# Formula reference

Generated from the catalogue by `python docs/generate.py`.

The formulas are those of Im, Jeon, Choi and Ha (arXiv:1507.00095), unless marked "not in the paper". Equation
numbers are those of the preprint's two-column layout. "Proved" means that symbolic conditioning on the signal model
gives the same expression. User indices are dropped, and qᴴq = N_d, as for BPSK and QPSK.

Besides the [parameters](parameters.md), formulas take ζ = yᴴa (`zeta`), t = qᴴr/qᴴq (`t`) and the true gains g and
gᵉ; `crosscheck list` says what each needs. E is the mean over a block in the paper's Gaussian model, and U_ε is the
[calibrated limit](protocol.md#the-calibrated-rule).
"""


def formula_reference() -> str:
    parts = [FORMULAS]
    for section in SECTIONS:
        parts.append(f"## {section.title}\n")
        for formula in section.formulas:
            status = " Proved." * (formula.name in derived())
            status += f" **Wrong as printed**: see `{formula.correction}`." * bool(formula.correction)
            parts.append(f"`{formula.name}`: {formula.meaning} ({formula.place}).{status}\n")
            parts.append(f"```math\n{formula.latex()}\n```\n")
    return "\n".join(parts)


EQUATION_TABLE = """\
# The paper's equations

Generated from the claims by `python docs/generate.py`.

This table gives the claims that check each numbered equation of the preprint's two-column layout, or the reason why
none does. `crosscheck run --only ID` computes a claim. Each is expected to be confirmed unless it is marked as refuted,
and [What we found](findings.md) explains those. A claim marked "ours" counts neither for nor against the paper.

Where a display is a chain of several steps, its result is checked. Of the steps in between, only one each of
(16), (21), (22) and (39) is evaluated.

| equation | subject | claims | note |
|---|---|---|---|
"""


def equation_table() -> str:
    claims = paper_claims(System())
    rows = [
        f"| ({each.number}) | {each.subject} | {', '.join(_marked(claims[name]) for name in each.claims) or 'none'} "
        f"| {each.note} |\n"
        for each in EQUATIONS
    ]
    return EQUATION_TABLE + "".join(rows)


def _marked(claim: Claim) -> str:
    marks = ["ours"] * (claim.origin == OUR_OWN) + [claim.expected] * (claim.expected != CONFIRMED)
    return f"`{claim.id}`" + f" ({', '.join(marks)})" * bool(marks)


PAGES = {"formulas.md": formula_reference, "equations.md": equation_table}

if __name__ == "__main__":
    for name, text_of in PAGES.items():
        Path(__file__).with_name(name).write_text(text_of(), encoding="utf-8")
