"""The kinds of claim. Each is one object that decides, describes and draws the claims of its kind."""

from crosscheck.claims.kinds.approximation import Approximation
from crosscheck.claims.kinds.asymptote import Asymptote
from crosscheck.claims.kinds.bound import Bound
from crosscheck.claims.kinds.distribution import Distribution
from crosscheck.claims.kinds.kind import Kind
from crosscheck.claims.kinds.trend import Trend

KINDS: dict[str, Kind] = {
    "equality": Kind(),
    "upper-bound": Bound(is_upper=True),
    "lower-bound": Bound(is_upper=False),
    "distribution": Distribution(),
    "rises": Trend(rises=True),
    "falls": Trend(rises=False),
    "asymptote": Asymptote(),
    "approximation": Approximation(),
}
