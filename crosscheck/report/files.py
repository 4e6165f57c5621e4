"""Writing report.html and report.json."""

from collections import Counter
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from crosscheck.report.contents import Report
from crosscheck.report.page import report_html
from crosscheck.result import Result
from crosscheck.text import strict_json
from numeric.errors import BadInput
from numeric.running.files import prepare_folder, write_atomically


def write_report(results: Iterable[Result], directory: str | PathLike[str]) -> Path:
    """Write the results of `check` to report.html and report.json, and return the path of the first."""
    results = list(results)
    if not results or not all(isinstance(result, Result) for result in results):
        raise BadInput("a report needs at least one result of `check`, and nothing else")
    refuse_repeats(result.id for result in results)
    return save(Report(results), Path(directory))


def save(report: Report, directory: Path) -> Path:
    page, data = directory / "report.html", directory / "report.json"
    contents = {page: report_html(report), data: strict_json(report.stored())}
    prepare_folder(directory)
    write_atomically({path: text.encode(errors="replace") for path, text in contents.items()})
    return page


def refuse_repeats(ids: Iterable[str]) -> None:
    for claim_id, count in Counter(ids).items():
        if count > 1:
            raise BadInput(f"{count} claims have the id '{claim_id}'; each needs its own")
