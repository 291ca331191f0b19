"""The site: the manual's pages as they are, and a reference from the docstrings."""

import re
from pathlib import Path

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

import combinat

project = html_title = "combinat"
version = release = combinat.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False
html_math_renderer = "mathml"
default_role = "code"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
python_use_unqualified_type_names = True
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"


def _write_pages(app):
    source = Path(app.srcdir)
    readme = (source / "README.md").read_text(encoding="utf-8")
    manual = readme.partition("## The manual")[2]
    pages = list(dict.fromkeys(re.findall(r"\((docs/[\w/]+)\.md\)", manual)))
    contents = "\n".join(["```{toctree}", ":hidden:", *pages, "reference", "```"])
    (source / "index.md").write_text(f"{readme}\n{contents}\n", encoding="utf-8")
    (source / "README.md").unlink()
    entries = [
        f".. autoclass:: combinat.{name}\n   :members:\n"
        if isinstance(getattr(combinat, name), type)
        else f".. autofunction:: combinat.{name}\n"
        for name in sorted(combinat.__all__, key=str.lower)
    ]
    (source / "reference.rst").write_text("\n".join(["Reference\n=========\n", *entries]))


def _typeset(translator, node):
    """Browsers set MathML by themselves, so the site needs no script or font from a network."""
    translator.body.append(tex2mathml(node.astext(), as_block=isinstance(node, nodes.math_block)))
    raise nodes.SkipNode


def setup(app):
    from pygments.lexers import TextLexer

    app.add_lexer("csv", TextLexer)
    app.add_html_math_renderer("mathml", (_typeset, None), (_typeset, None))
    app.connect("builder-inited", _write_pages)
