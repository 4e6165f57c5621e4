"""What a panel shows, apart from how it is computed and drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from numeric.scheme.system import System

Stroke = Literal["solid", "dash-dot", "dashed", "dotted", "underlay", "none"]
MAIN_PARAMETERS = ("M", "K", "N_d", "w2_db", "delta")


@dataclass(frozen=True)
class AxisSweep:
    parameter: str
    """One of a `System`, or `impairment_db`, which sets the one that a case names as `impaired`."""
    values: Sequence[float]
    log: bool = False


@dataclass(frozen=True)
class Sampling:
    """The effort behind one marker: `trials` at most, and fewer once `rel_error` is reached."""

    trials: int
    rel_error: float | None = None


@dataclass(frozen=True)
class Trace:
    """One quantity, told apart by its stroke. With `sampling` it gets markers too."""

    quantity: str
    label: str
    stroke: Stroke
    sampling: Sampling | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)
    source: Literal["formula", "simulation", "typical block"] = "formula"
    """Of its line. A simulated one runs through the markers. For a typical block, `quantity` names a key rule."""


@dataclass(frozen=True)
class Curves:
    """Every trace for every case. A case is a change of parameters, told apart by colour and marker shape."""

    system: System
    sweep: AxisSweep
    marked: Sequence[float]
    cases: Sequence[Mapping[str, Any]]
    traces: Sequence[Trace]
    y_label: str
    mentioned: Sequence[str] = MAIN_PARAMETERS
    """Parameters for the heading, which shows those that the chart does not vary."""
    log_y: bool = True
    engine: str = "gaussian"
    target: float | None = None
    remark: str = ""
    """A line for the heading."""

    @property
    def held(self) -> list[str]:
        varied = {self.sweep.parameter}.union(*self.cases, *(trace.changes for trace in self.traces))
        return [name for name in self.mentioned if name not in varied]


@dataclass(frozen=True)
class Contours:
    """The outage over two parameters, with w known and estimated."""

    system: System
    across: AxisSweep
    up: AxisSweep

    @property
    def held(self) -> list[str]:
        return [name for name in MAIN_PARAMETERS if name not in (self.across.parameter, self.up.parameter)]
