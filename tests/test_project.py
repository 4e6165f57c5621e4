import re
import runpy
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numeric
from crosscheck.scheme.claims.registry import paper_claims
from crosscheck.scheme.equations import EQUATIONS

ROOT = Path(__file__).parents[1]


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def test_the_generated_pages_are_current():
    for name, generated in runpy.run_path(str(ROOT / "docs" / "generate.py"))["PAGES"].items():
        assert text_of(name) == generated(), "python docs/generate.py"


def test_every_numbered_equation_has_a_printed_claim_or_a_reason():
    claims = paper_claims(numeric.System())
    assert [each.number for each in EQUATIONS] == list(range(1, 40))
    unchecked = [each for each in EQUATIONS if all(claims[name].origin == "ours" for name in each.claims)]
    assert [each.number for each in unchecked if not each.note] == []


def test_the_findings_count_and_accuse_only_what_is_printed():
    claims = paper_claims(numeric.System()).values()
    printed = [claim.expected for claim in claims if claim.origin == "printed"]
    assert f"Of {len(printed)}, {printed.count('confirmed')} are confirmed" in text_of("findings.md")
    on_the_paper, ours = text_of("findings.md").split("## Our own questions")
    for claim in (claim for claim in claims if claim.expected == "refuted"):
        assert [f"`{claim.id}`" in part for part in (on_the_paper, ours)] == [
            claim.origin == origin for origin in ("printed", "ours")
        ]


def test_the_manual_lists_exactly_the_public_names():
    listed = {}
    for package, names in re.findall(
        r"^\| (?:`([\w.]+)` )?\|.*\|(.*)\|$", text_of("usage.md").split("## Public")[1], re.M
    ):
        module = package or next(reversed(listed), None)
        if module:
            listed.setdefault(module, set()).update(re.findall(r"`(\w+)`", names))
    listed["crosscheck.figures"] = set(re.findall(r"^\| `(\w+)`", text_of("figures.md").split("## Reading")[0], re.M))
    assert len(listed) == 6
    assert listed == {module: set(import_module(module).__all__) for module in listed}


OWN_WORK = """
import sys
import sympy as sp
from crosscheck import Below, Claim, check, write_report
from crosscheck.cli.main import app
from crosscheck.testing import assert_baseline, assert_confirmed
from numeric import BadInput, marcum_q
from symbolic import MarcumQ

x = sp.Symbol("x")
result = check(Claim("own", MarcumQ(1, 0, x), lambda rng, size, x: rng.rayleigh(size=size) > x, [{"x": 1}]))
assert_confirmed(result)._repr_html_()
write_report([result], "report")
assert_baseline("baseline.json", {"square": x**2}, [{"x": 2}], update=True)
check(Claim("rare", x, lambda rng, size, x: Below(rng.random(size), x), [{"x": 1e-4}], tolerance=0.2))
with open("data.csv", "w") as file:
    print("x,events,trials", "0.5,5,10", sep="\\n", file=file)
app(["compare", "x", "data.csv"], standalone_mode=False)
print([name for name in sys.modules if ".scheme" in name])
"""


def test_a_users_own_claim_loads_no_module_of_the_scheme(tmp_path):
    run = subprocess.run([sys.executable, "-c", OWN_WORK], cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout.splitlines()[-1:] == ["[]"], run.stderr
