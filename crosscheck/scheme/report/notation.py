"""The paper's symbols for the parameters, and plain words for the engines and settings."""

from crosscheck.claims import Notation
from crosscheck.scheme.claims.samplers import INTEGRAND

_WAYS = {
    "antenna": "simulated antenna by antenna",
    "reduced": "physical system",
    "gaussian": "Gaussian model",
    INTEGRAND: "mean of the typeset integrand",
    "mpmath": "in high precision",
    "fast evaluator": "in double precision",
}
NOTATION = Notation(
    symbols={"w2_db": "w²", "reuse_db": "v²", "reciprocity": "ρ", "eve_correlation": "κ_e", "noise_share": "φ"}
    | {"snr": "γ", "radius": "r", "threshold": "τ", "security_a": "a_k", "security_b": "b_k", "level": "L"}
    | {"information_bob": "I(Q;R)", "information_eve": "I(Q;Rᵉ)", "key_bits": "key bits", "public_bits": "public bits"},
    phrases={f"({engine})": f"({words})" for engine, words in _WAYS.items()}
    | {"w2_db = -inf": "a passive Eve", "with w2_db": "with w²", "with delta": "with δ"}
    | {"precoder = mf": "matched filter", "precoder = zf": "zero forcing", "precoder = mmse": "MMSE precoding"}
    | {"ith mf": "ith the matched filter", "ith zf": "ith zero forcing", "ith mmse": "ith MMSE precoding"}
    | {"; mf": "; matched filter", "; zf": "; zero forcing", "an mmse": "an MMSE"}
    | {f"alphabet = {name.replace('-', '').lower()}": name for name in ("BPSK", "QPSK", "16-QAM", "64-QAM")},
)
