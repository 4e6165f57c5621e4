"""What `crosscheck list` shows."""

from typing import Any

from crosscheck.scheme.claims.registry import paper_claims
from numeric.scheme.parameters import MEANINGS
from numeric.scheme.quantities import LOG_PREFIX, QUANTITIES, further_inputs
from numeric.scheme.simulation.task import ALPHABET, SIMULATED
from numeric.scheme.system import System
from symbolic.scheme.catalogue import CATALOGUE


def listings() -> dict[str, list[dict[str, Any]]]:
    return {
        "parameter": [
            {"parameter": name, "default": getattr(System, name), "meaning": meaning}
            for name, meaning in MEANINGS.items()
        ],
        "quantity": [
            *(
                {"quantity": name, "commands": "eval" + ", simulate" * (name in SIMULATED), "meaning": _meaning(name)}
                for name in QUANTITIES
            ),
            {
                "quantity": ALPHABET,
                "commands": "simulate",
                "meaning": "Bits a symbol that Eve learns from the users' alphabet, at Bob's noise level",
            },
        ],
        "claim": [
            {"claim": claim.id, "expected": claim.expected, "origin": claim.origin, "meaning": claim.statement}
            for claim in paper_claims(System()).values()
        ],
    }


def _meaning(name: str) -> str:
    plain = name.removeprefix(LOG_PREFIX)
    meaning = CATALOGUE[name].meaning if plain == name else f"Decimal logarithm of {plain}"
    return meaning + (f" (needs {', '.join(further_inputs(name))})" if further_inputs(name) else "")
