"""The Sphinx build of the manual. The API and command references are appended to their pages here."""

from importlib import import_module

import typer
from docutils import nodes

from crosscheck.cli.main import app
from crosscheck.report.typesetting import mathml

project = html_title = "ska-crosscheck"
extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]
exclude_patterns = ["_build"]
default_role = "py:obj"
html_theme = "furo"
html_math_renderer = "mathml"
html_show_copyright = False
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
myst_heading_anchors = 3
myst_fence_as_directive = ["math"]
autodoc_typehints = "none"
numpydoc_show_class_members = False
numpydoc_attributes_as_param_list = True
python_maximum_signature_line_length = 100
toc_object_entries_show_parents = "hide"

MODULES = ("crosscheck", "crosscheck.testing", "numeric", "symbolic", "crosscheck.figures")
MEMBERS = {"Result": "confirmed, plot, write_plot, stored, restored", "Evidence": "is_exact"}


def api_reference():
    for module in map(import_module, MODULES):
        yield f"## `{module.__name__}`\n\n```{{eval-rst}}\n.. currentmodule:: {module.__name__}\n"
        # `BadInput` is in two packages, and is described in the first.
        for name in sorted(set(module.__all__) - ({"BadInput"} if module.__name__ == "numeric" else set())):
            if isinstance(value := getattr(module, name), type):
                yield f".. autoclass:: {name}\n" + f"   :members: {MEMBERS.get(name)}\n" * (name in MEMBERS)
            elif callable(value):
                yield f".. autofunction:: {name}\n"
        yield "```\n"


def command_reference():
    main = typer.main.get_command(app)
    parent = main.context_class(main, info_name="crosscheck", terminal_width=92)
    for name, command in main.commands.items():
        text = command.get_help(command.context_class(command, parent, name))
        yield f"## `crosscheck {name}`\n\n```text\n{text}\n```\n"


def append_reference(_, page, source):
    if generate := {"api": api_reference, "commands": command_reference}.get(page):
        source[0] += "\n" + "\n".join(generate())


def write_math(writer, node):
    """As MathML, so that the pages need no script and work offline."""
    writer.body.append(f'<div class="math">{mathml(node.astext())}</div>')
    raise nodes.SkipNode


def setup(sphinx):
    sphinx.connect("source-read", append_reference)
    sphinx.add_html_math_renderer("mathml", (write_math, None), (write_math, None))
