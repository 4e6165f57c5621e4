"""What a check found. It holds plain data only, so it pickles, stores as JSON, and makes a report alone."""

from dataclasses import asdict, dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crosscheck.claims.claim import PRINTED
from crosscheck.claims.evidence import Evidence
from crosscheck.claims.notation import Notation
from crosscheck.claims.wording import describe_point, number
from numeric.running.files import prepare_folder, write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Result:
    id: str
    verdict: str
    expected: str
    reason: str
    sensitivity: float
    """The worst of the points'."""
    proved: bool | None
    """Whether algebra shows the expression equal to the claim's derivation, if it has one."""
    evidence: list[Evidence]
    kind: str
    along: str | None
    statement: str
    place: str
    remark: str
    topic: str
    formulas: list[str]
    """LaTeX: the claim's own, and any that it shows beside it."""
    definitions: list[str]
    seed: int
    rarest: float = 0.0
    """The chance of the rarest part of the samples that every point would have shown; 0 without sampling."""
    shared: str = ""
    """What the sampler has in common with the formula, so that the verdict does not vouch for it."""
    quantity: str = ""
    code: str = ""
    """Where the formula is a Python function: its source, or else its name."""
    curves: list[dict[str, Any]] = field(default_factory=list)
    """The formula along the plot's axis, for each value of the other parameters."""
    slopes: list[dict[str, Any]] = field(default_factory=list)
    """Of an asymptote, for each series: the simulation's `slope` on logarithmic axes, and the `formula`'s."""
    notation: Notation = field(default_factory=Notation, repr=False, compare=False)
    """How its parameters are shown. It is not stored."""
    origin: str = PRINTED
    """Whether the claim's source asserts it ("printed"), or it is a question of one's own ("ours")."""

    def __str__(self) -> str:
        lines = [f"{self.id}: {self.verdict}. {self.reason}"]
        for point in self.evidence:
            lines.append(
                f"  {point.verdict:<12} {describe_point(point.parameters)}: formula {number(point.formula, 6)}, "
                f"found {number(point.simulated, 6)} in [{number(point.low, 6)}, {number(point.high, 6)}]"
                + (f", {point.trials:,} trials" if point.trials else "")
            )
        return "\n".join(lines)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The formula as a line and the simulation as markers, on `ax` or in a new figure one column wide."""
        from crosscheck.report.plots.figure import plot_result

        return plot_result(vars(self), ax)

    def write_plot(self, stem: str | PathLike[str]) -> list[Path]:
        """The same plot as `stem`.pdf and .png, and its numbers as .csv."""
        from crosscheck.report.plots.figure import plot_files

        files = plot_files(vars(self), Path(stem))
        prepare_folder(Path(stem).parent)
        write_atomically(files)
        return list(files)

    def _repr_html_(self) -> str:
        from crosscheck.report.markup import claim_html

        return claim_html(vars(self))

    def stored(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "notation"}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Result":
        evidence = [Evidence(**{"rarest": _rarest_in(point["trials"]), **point}) for point in stored["evidence"]]
        return cls(**{"rarest": max(point.rarest for point in evidence), **stored, "evidence": evidence})


def _rarest_in(trials: int) -> float:
    """For a stored point that does not state it: a part is then missed less than once in a million."""
    return min(1.0, 15 / trials) if trials else 0.0
