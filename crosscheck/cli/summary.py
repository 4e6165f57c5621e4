"""The end of a command that makes a report."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from typer import Exit

from crosscheck.cli.output import paragraph
from crosscheck.cli.status import Status

if TYPE_CHECKING:
    from crosscheck.claims import Result
    from crosscheck.report.contents import Report


def finish_report(report: "Report", directory: Path) -> None:
    from crosscheck.report.files import save

    page = save(report, directory)
    _summarise(report)
    print(f"Report: {page}")
    if any(result.verdict != result.expected for result in report.results):
        raise Exit(Status.UNEXPECTED_VERDICT)


def _summarise(report: "Report") -> None:
    """The source's statements come last, as they are the answer."""
    built_in = report.subject.built_in
    ours = [result for result in report.results if result.origin == "ours"]
    papers = [result for result in report.results if result.origin == "printed" and result.id in built_in]
    others = [result for result in report.results if result.origin == "printed" and result.id not in built_in]
    _summarise_part("Our own questions: ", ours)
    _summarise_part("Your claims: " if built_in else "Printed claims: " if ours else "", others)
    _summarise_part("The paper's statements: ", papers)


def _summarise_part(label: str, results: "Sequence[Result]") -> None:
    if not results:
        return
    for result in results:
        name = result.id + " (our own question)" * (result.origin == "ours")
        if result.verdict != result.expected:
            print(f"{result.verdict:<13}{name}  NOT AS EXPECTED ({result.expected})")
            paragraph(result.reason, " " * 13)
        elif result.verdict != "confirmed":
            print(f"{result.verdict:<13}{name}")
    counts = Counter(result.verdict for result in results)
    surprises = sum(result.verdict != result.expected for result in results)
    totals = ", ".join(f"{counts[verdict]} {verdict}" for verdict in ("confirmed", "refuted", "inconclusive"))
    print(f"{label}{totals}; " + (f"{surprises} not as expected." if surprises else "all as expected."))
