"""Writing report.html, report.json and the figures."""

from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from os import PathLike
from pathlib import Path

from crosscheck.claims import OUR_OWN, PRINTED, Claim, Result
from crosscheck.judging.parallel import judge_many
from crosscheck.report.contents import TITLE, Report, by_origin, of_origin
from crosscheck.report.markup import templates
from crosscheck.report.plots.series import has_axis
from crosscheck.report.text import strict_json
from numeric.errors import BadInput
from numeric.running import Runner, checked_seed
from numeric.running.files import prepare_folder, write_atomically


def write_report(
    results: Iterable[Result | Claim],
    directory: str | PathLike[str],
    *,
    title: str = TITLE,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Path:
    """Write ``report.html``, ``report.json`` and each claim's figure.

    Parameters
    ----------
    results : iterable of Result or Claim
        What to report. Claims among them are checked first.
    directory : str or path
        The folder for the files, which is made if need be.
    title : str, optional
        The report's title.
    seed : int, default 0
        The seed for the claims that are checked.
    executor : concurrent.futures.Executor, optional
        Workers on which to check them.
    progress : callable, optional
        Is called with the share of the work that is done.

    Returns
    -------
    pathlib.Path
        The path of ``report.html``.

    Examples
    --------
    >>> from crosscheck import Claim, write_report
    >>> write_report([Claim("coin", 0.5, lambda rng, size: rng.random(size) < 0.5, [{}])], "coin").name
    'report.html'
    """
    entries = [results] if isinstance(results, Result | Claim) else list(results)
    if not entries or not all(isinstance(entry, Result | Claim) for entry in entries):
        raise BadInput("a report needs at least one result of `check`, or one claim, and nothing else")
    refuse_repeats(entry.id for entry in entries)
    prepare_folder(Path(directory))
    claims = [entry for entry in entries if isinstance(entry, Claim)]
    runner = Runner(executor, progress=progress or Runner().progress)
    judged = iter(judge_many(claims, checked_seed(seed), runner, len(entries) - len(claims)))
    ordered = [entry if isinstance(entry, Result) else next(judged) for entry in entries]
    return save(Report(ordered, title=str(title)), Path(directory))


def save(report: Report, directory: Path) -> Path:
    page, data = directory / "report.html", directory / "report.json"
    texts = {page: report_html(report), data: strict_json(report.stored())}
    contents = {path: text.encode(errors="replace") for path, text in texts.items()}
    for result in report.results:
        if (has_axis(vars(result)) and result.id not in report.subject.built_in) or report.draws_all:
            from crosscheck.report.plots.figure import plot_files  # matplotlib is slow to import

            contents |= plot_files(vars(result), figure_stem(directory, result.id))
    prepare_folder(directory)
    write_atomically(contents)
    return page


def figure_stem(directory: Path, claim_id: str) -> Path:
    """With a prefix, so that no file of the user's own data is taken for it."""
    return directory / f"figure-{claim_id}"


def refuse_repeats(ids: Iterable[str]) -> None:
    for claim_id, count in Counter(ids).items():
        if count > 1:
            raise BadInput(f"{count} claims have the id '{claim_id}'; each needs its own")


# A report this short has its evidence open.
_FEW_CLAIMS = 6


def report_html(report: Report) -> str:
    subject = report.subject
    template = templates(subject.package).get_template(subject.template)
    return template.render(
        report=report,
        groups=subject.groups or by_origin(report.results),
        printed=of_origin(report.results, PRINTED),
        ours=of_origin(report.results, OUR_OWN),
        counts=Counter(result.verdict for result in report.results),
        notation=subject.notation,
        built_in=subject.built_in,
        unfolded=len(report.results) <= _FEW_CLAIMS,
        **subject.shown,
    )
