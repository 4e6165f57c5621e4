"""A user's Python files of claims."""

import runpy
import sys
import traceback
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from crosscheck.claims import Claim
from numeric.errors import BadInput


@dataclass(frozen=True)
class ClaimsFile:
    claims: list[Claim]
    title: str | None


def read_claims(path: Path) -> ClaimsFile:
    """Run the file, as Python would on importing it, and take its list `CLAIMS` and its `TITLE`."""
    if not path.is_file():
        raise BadInput(f"there is no claims file {path}")
    sys.path.append(str(path.resolve().parent))
    try:
        names = runpy.run_path(str(path))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise BadInput(f"{place}: {type(error).__name__}: {error}") from error
    claims, title = names.get("CLAIMS"), names.get("TITLE")
    if not isinstance(claims, list | tuple) or not claims or not all(isinstance(claim, Claim) for claim in claims):
        raise BadInput(f"{path} must define CLAIMS, a list of crosscheck.Claim")
    return ClaimsFile(list(claims), title if isinstance(title, str) else None)


def claim_in(path: Path, claim_id: str) -> Claim:
    """For a worker, which runs the file once."""
    for claim in _read_once(path).claims:
        if claim.id == claim_id:
            return claim
    raise BadInput(f"{path} no longer has the claim '{claim_id}'; it was changed during the run")


@cache
def _read_once(path: Path) -> ClaimsFile:
    return read_claims(path)
