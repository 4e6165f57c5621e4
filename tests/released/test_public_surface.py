"""Every public signature, attribute, command and option. A release may add to them, and may change none.

To pin what has been added, run this file: it appends the new lines to `public_surface.txt`.
"""

import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path

import typer

from crosscheck.cli.main import app

PINNED = Path(__file__).with_name("public_surface.txt")
MODULES = ("numeric", "numeric.leakage", "symbolic", "crosscheck", "crosscheck.testing", "crosscheck.figures")


def signature_lines(name, function):
    parameters = inspect.signature(function).parameters.values()
    required = [each.name for each in parameters if each.default is each.empty and "VAR" not in each.kind.name]
    yield f"{name} requires {', '.join(required) or 'nothing'}"
    for position, each in enumerate(parameters):
        place = f" at {position}" * each.kind.name.startswith("POSITIONAL")
        default = "" if each.default is each.empty else f" = {re.sub(' at 0x[0-9a-f]+', '', repr(each.default))}"
        yield f"{name} takes {each.name}{default}: {each.kind.description}{place}"


def class_lines(name, kind):
    yield f"{name} is a class"
    yield from (f"{name} is a {base.__name__}" for base in kind.__mro__[1:-1] if base.__module__ == "builtins")
    if dataclasses.is_dataclass(kind):
        yield from signature_lines(name, kind)
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(kind))
        for member in (member for member in vars(kind) if not member.startswith("_")):
            yield f"{name}.{member}"
            if inspect.isroutine(getattr(kind, member)):
                yield from signature_lines(f"{name}.{member}", getattr(kind, member))


def python_lines():
    for module in map(import_module, MODULES):
        for member in module.__all__:
            name, value = f"{module.__name__}.{member}", getattr(module, member)
            if inspect.isclass(value):
                yield from class_lines(name, value)
            else:
                yield from signature_lines(name, value) if callable(value) else [name]


def command_lines():
    main = typer.main.get_command(app)
    for name, command in {"": main, **main.commands}.items():
        words = f"$ crosscheck {name}".rstrip()
        yield f"{words} requires {', '.join(each.opts[0] for each in command.params if each.required) or 'nothing'}"
        for each in command.params:
            traits = [each.param_type_name, f"default {getattr(each.default, 'value', each.default)}"]
            yield from (f"{words} {flag}: {', '.join(traits + ['repeatable'] * each.multiple)}" for flag in each.opts)


def surface():
    return list(dict.fromkeys([*python_lines(), *command_lines()]))


def test_nothing_that_was_pinned_has_changed():
    assert set(PINNED.read_text().splitlines()) - set(surface()) == set()


def test_all_that_is_public_is_pinned():
    assert set(surface()) - set(PINNED.read_text().splitlines()) == set()


if __name__ == "__main__":
    known = PINNED.read_text().splitlines()
    PINNED.write_text("".join(f"{line}\n" for line in dict.fromkeys([*known, *surface()])))
