"""The options that several commands share."""

from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option


class OutputFormat(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


Scenario = Annotated[
    Path | None, Option("--scenario", metavar="FILE", help="A TOML file with parameters under [system].")
]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Set a parameter; repeatable. `crosscheck list` names them."),
]
SetOrSweep = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="NAME=VALUE",
        help="Set a parameter; repeatable. A list 10,50,100 or a range 100:1000:100 sweeps it.",
    ),
]
Only = Annotated[list[str] | None, Option(metavar="ID", help="Check just this claim; repeatable.")]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same results, on any workers.")]
Format = Annotated[OutputFormat, Option("--format", case_sensitive=False, help="How to print the results.")]
Workers = Annotated[int | None, Option(metavar="N", help="Local processes. [default: 1]")]
AllWorkers = Annotated[int | None, Option(metavar="N", help="Local processes. [default: the cores, up to 4]")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")]
CheckpointFile = Annotated[
    Path | None, Option(metavar="FILE", help="Save progress here, and go on from it if it exists.")
]
Rule = Annotated[str, Option(metavar="paper|calibrated|proven", help="How Bob limits what Eve knows.")]
FreshSeed = Annotated[int | None, Option(metavar="N", help="By default, randomness from the operating system.")]
Preamble = Annotated[
    Path | None, Option("--preamble", metavar="FILE", help="A LaTeX file that defines the formula's macros.")
]
Title = Annotated[str | None, Option(metavar="TEXT", help="The report's title.")]


def repeated(flag: str, values: Iterable[str] | None) -> list[str]:
    return [word for value in values or () for word in (flag, value)]
