"""What checks each numbered equation. The report and the manual show this table."""

from dataclasses import dataclass

_MODEL = "It is part of the model, which the simulation follows, so it asserts nothing."
_NOT_GAUSSIAN = "The equation is right, but its interference is not Gaussian as the next sentence says."
_DEFINITION = "It is a definition, so only our own code for it is checked."


@dataclass(frozen=True)
class Equation:
    number: int
    subject: str
    claims: tuple[str, ...] = ()
    note: str = ""
    """Needed where no claim on it is the paper's own."""


EQUATIONS = (
    Equation(1, "The received pilots", note=_MODEL),
    Equation(2, "The despread pilot", ("pilot-norm-law",), "The simulation despreads (1), and does not assume this."),
    Equation(3, "The attack strength w", note="It is a definition, and w is a parameter of the simulation."),
    Equation(4, "The channel estimate", ("channel-estimate", "channel-estimate-unaware")),
    Equation(5, "The matched filter", ("printed-precoder",), "It is a definition, which fails only together with (6)."),
    Equation(6, "Bob's signal", ("printed-precoder", "sinr-bob"), "Every other claim reads hᴴa for hᵀa, as (36) does."),
    Equation(7, "The same, as gain and interference", ("cross-beam-law", "gaussian-interference-tail"), _NOT_GAUSSIAN),
    Equation(8, "Bob's interference power", ("interference-bob",)),
    Equation(9, "Eve's signal", note=_MODEL),
    Equation(10, "The same, as gain and interference", ("interference-eve", "gaussian-leakage"), _NOT_GAUSSIAN),
    Equation(11, "The key's length", ("key-length",), "It is a standard result, and only its arithmetic is checked."),
    Equation(
        12,
        "Eve's uncertainty about the key",
        ("key-entropy-bound", "key-entropy-penalty"),
        "It is tried only where Eve knows nothing of the input.",
    ),
    Equation(
        13,
        "Bob's SINR (Theorem 1)",
        ("sinr-bob", "printed-sinr-definition"),
        "The theorem is right. The misprint is in the definition above it.",
    ),
    Equation(14, "Eve's SINR (Theorem 1)", ("sinr-eve",)),
    Equation(15, "The maximum-likelihood estimate of w", ("attack-estimate-nears-maximum",)),
    Equation(16, "The likelihood as an integral", ("likelihood-integral",)),
    Equation(
        17, "The closed form of ŵ", ("attack-estimate", "attack-estimate-nears-maximum"), "We take the real part."
    ),
    Equation(
        18, "The estimate of Bob's gain", ("printed-correlation", "gain-estimate"), "It is right with qᴴr for rᴴq."
    ),
    Equation(19, "The estimate of Eve's gain as a mean", ("eve-estimate", "eve-estimate-by-integration")),
    Equation(20, "Its closed form (Theorem 3)", ("eve-estimate",)),
    Equation(21, "The proof of Theorem 3", ("eve-estimate-by-integration", "eve-mean-given-gain")),
    Equation(22, "The two parts of the error", ("error-decomposition", "errors-independent")),
    Equation(
        23,
        "The mean square error",
        ("mse", "larger-alphabets", "plugin-mse-matches"),
        "It is right for a known w, but not for an estimated one.",
    ),
    Equation(24, "The key's length from the estimate", ("key-length",), _DEFINITION),
    Equation(25, "The same with a real code", ("key-length-disclosed",), "Only its arithmetic is checked."),
    Equation(26, "The outage event", ("outage-integral",)),
    Equation(27, "The outage as an integral", ("outage-integral", "eve-gain-rician")),
    Equation(28, "The outage as a Marcum Q function", ("conditional-outage",)),
    Equation(29, "The mean outage", ("outage", "outage-plugin")),
    Equation(30, "The first bound on Marcum Q", ("marcum-bound",)),
    Equation(31, "The bound on the mean outage", ("outage-bound-holds",), "It is tried for a known w."),
    Equation(32, "That bound for a large array", ("printed-asymptotic-bound", "outage-falls-exponentially")),
    Equation(33, "The NMSE", ("nmse",)),
    Equation(34, "The NMSE for a known gain", ("nmse-ideal", "nmse-reaches-floor")),
    Equation(
        35,
        "The second bound on Marcum Q",
        ("marcum-bound-tight", "printed-erfc", "tight-bound-tighter-in-tail"),
        "The bound is right. The misprint is in the definition of erfc below it.",
    ),
    Equation(36, "Bob's gain as estimate and error", ("channel-error-variance", "bob-power")),
    Equation(37, "The limit of Bob's gain (Theorem 2)", ("gain-limit",)),
    Equation(38, "Bayes' rule for the channel", ("channel-posterior-by-bayes",)),
    Equation(39, "Bayes' rule for the gain", ("gain-posterior-by-bayes",)),
)
