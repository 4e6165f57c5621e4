"""`crosscheck design`."""

from typing import Annotated, Any

from typer import Option

from crosscheck.cli import options
from crosscheck.cli.options import OutputFormat
from crosscheck.cli.output import note, note_security, print_systems, warn


def command(
    solve: Annotated[
        str,
        Option(
            metavar="PARAM",
            help="M, N_d or delta (the smallest), K (the largest), or noise_share (the longest proven key).",
        ),
    ],
    outage: Annotated[str | None, Option(metavar="P", help="The outage to meet, with w estimated.")] = None,
    scenario: options.Scenario = None,
    assignments: options.SetOrSweep = None,
    layout: options.Format = OutputFormat.table,
) -> None:
    """Find what meets an outage target, and the key rate left; or the best share of artificial noise."""
    import numeric
    from crosscheck.cli.working import working
    from crosscheck.readers.numbers import read_number
    from crosscheck.scheme.inputs.scenario import parameter_named
    from crosscheck.scheme.inputs.sweep import read_options

    solve, target = parameter_named(solve), None if outage is None else read_number("outage", outage)
    columns = ["key_bits"] if solve == "noise_share" else ["outage_plugin", "key_rate"]
    sweep = read_options(scenario, assignments, warn, solved=solve)
    points = sweep.points()
    rows: list[dict[str, Any]] = []
    with working("Solving") as runner:
        for point in points:
            found = numeric.design(solve, target, **point)
            reached = {name: getattr(found, name) for name in columns}
            outcome = {solve: found.value, "target": target} | (
                dict.fromkeys(reached) if found.value is None else reached
            )
            rows.append(point | outcome | {"note": found.note})
            runner.progress(len(rows) / len(points))
    print_systems(rows, layout, [*sweep.values, solve, *columns])
    for message in dict.fromkeys(filter(None, (row["note"] for row in rows))):
        warn(message)
    if solve == "noise_share":
        note("this is the key of a typical block; `agree --rule proven` measures the mean")
    else:
        note("this is the Gaussian model's outage; `simulate outage_plugin --engine reduced` gives the physical one")
        note_security(["key_rate"])
