import ast
import re
from pathlib import Path

import pytest

import crosscheck
import numeric
import symbolic
from crosscheck.paper.registry import paper_claims
from crosscheck.report.reference import formula_reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def test_the_formula_reference_is_current():
    assert text_of("formulas.md") == formula_reference(), "python -m crosscheck.report.reference docs/formulas.md"


def test_every_finding_and_public_name_is_documented():
    refuted = [claim.id for claim in paper_claims(numeric.System()).values() if claim.expected == "refuted"]
    assert [claim_id for claim_id in refuted if f"`{claim_id}`" not in text_of("findings.md")] == []
    names = [name for package in (symbolic, numeric, crosscheck) for name in package.__all__ if getattr(package, name)]
    assert [name for name in names if f"`{name}`" not in text_of("usage.md")] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([\w./-]+)[#)]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    ("package", "barred"),
    [("symbolic", {"numeric", "crosscheck", "numpy", "scipy"}), ("numeric", {"crosscheck", "matplotlib", "rich"})],
)
def test_a_package_imports_only_what_lies_below_it(package, barred):
    nodes = [node for path in (ROOT / package).rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert not barred & {module.partition(".")[0] for module in modules}
