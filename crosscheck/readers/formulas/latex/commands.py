"""The commands that affect only a formula's looks, and those that have several spellings."""


def _commands(names: str) -> list[str]:
    return [f"\\{name}" for name in names.split()]


def _each_as(spellings: dict[str, str]) -> dict[str, str]:
    return {command: meaning for meaning, names in spellings.items() for command in _commands(names)}


IGNORED = frozenset(
    _commands(
        "! nonumber notag limits nolimits displaylimits displaystyle textstyle scriptstyle scriptscriptstyle relax "
        "allowbreak nobreak displaybreak protect xspace negthinspace negmedspace negthickspace strut mathstrut "
        "IEEEnonumber IEEEyesnumber IEEEyessubnumber IEEEeqnarraynumspace qedhere small footnotesize scriptsize "
        "normalsize"
    )
)
IGNORED_WITH_ARGUMENT = frozenset(_commands("label tag hspace vspace mspace phantom hphantom vphantom color"))
THIN = frozenset([*_commands(", ; : > thinspace medspace thickspace enspace"), "\\ ", "~"])
WIDE = frozenset(_commands("quad qquad hfill"))
TRANSPARENT = frozenset(_commands("ensuremath mathopen mathclose mathbin mathrel lefteqn shoveleft shoveright"))
"""Their argument is part of the text around it."""
BOXES = frozenset(_commands("mathop mathord mathinner boxed smash mathclap underbrace overbrace"))
"""Their argument is a group."""
SIZES = {f"\\{size}{side}": side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")}
SIZES |= {r"\left": "l", r"\right": "r", r"\middle": "m", r"\mleft": "l", r"\mright": "r"}
BARS = {("|", "l"): r"\lvert", ("|", "r"): r"\rvert", ("|", "m"): r"\mid"}
BARS |= {(r"\|", "l"): r"\lVert", (r"\|", "r"): r"\rVert"}

FONTS = _each_as(
    {
        "rm": "mathrm textrm text mbox hbox textnormal textup mathit textit mathtt texttt textsc",
        "operator": "operatorname",
        "bold": "mathbf boldsymbol bm pmb textbf mathbfit symbf",
        "cal": "mathcal",
        "scr": "mathscr",
        "bb": "mathbb mathds mathbbm Bbb",
        "frak": "mathfrak",
        "sf": "mathsf textsf",
    }
)
FONT_SWITCHES = _each_as({"rm": "rm it tt", "bold": "bf boldmath", "cal": "cal", "sf": "sf"})
ACCENTS = _each_as(
    {
        "bar": "bar overline",
        "hat": "hat widehat",
        "tilde": "tilde widetilde",
        "check": "check widecheck",
        **{name: name for name in ("dot", "ddot", "breve", "vec", "underline", "acute", "grave", "mathring")},
    }
)
SPELLINGS = _each_as(
    {
        r"\frac": "dfrac tfrac cfrac nicefrac sfrac",
        r"\binom": "dbinom tbinom",
        r"\{": "lbrace",
        r"\}": "rbrace",
        "[": "lbrack",
        "]": "rbrack",
        "(": "lparen",
        ")": "rparen",
        "|": "vert",
        r"\|": "Vert",
        "*": "ast",
        "/": "div slash",
        "<": "lt",
        ">": "gt",
        "'": "prime",
        r"\le": "leq leqslant",
        r"\ge": "geq geqslant",
        r"\ne": "neq",
        r"\triangleq": "coloneqq equiv doteq",
        r"\approx": "simeq cong approxeq",
        r"\wedge": "land",
        r"\vee": "lor",
        r"\to": "rightarrow",
        r"\top": "intercal",
        r"\dagger": "dag",
        r"\dots": "ldots cdots dotsc dotsb dotsm vdots ddots",
        r"\\": "cr newline",
    }
)
SPELLINGS |= {rf"\var{name}": f"\\{name}" for name in ("Gamma", "Delta", "Theta", "Lambda", "Phi", "Psi", "Omega")}

DISPLAYS = {"equation", "displaymath", "math", "align", "aligned", "split", "eqnarray", "multline", "multlined"}
DISPLAYS |= {"gather", "gathered", "flalign", "alignat", "alignedat", "IEEEeqnarray", "subequations", "dmath"}
WITH_COLUMNS = {"array", "subarray", "alignat", "alignedat", "IEEEeqnarray"}
"""The environments whose first argument describes their columns."""
TABLES = dict.fromkeys(("matrix", "array", "subarray", "smallmatrix"), "matrix") | {"cases": "cases", "dcases": "cases"}
TABLES |= {name: name for name in ("pmatrix", "bmatrix", "vmatrix")}

ABBREVIATIONS = frozenset(["SNR", "SINR", "SIR", "INR", "SNDR", "BER", "SER", "snr", "sinr", "sir"])
"""The words that authors print in italics, as if they were products."""
