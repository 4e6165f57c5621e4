"""HTML from results."""

from collections import Counter

from crosscheck.claims import OUR_OWN, PRINTED
from crosscheck.report.contents import Report, by_origin, of_origin
from crosscheck.report.markup import templates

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
