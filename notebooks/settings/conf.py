"""Sphinx's settings for the site, which must work from a folder with no network."""

import re
import textwrap
from importlib.util import find_spec
from pathlib import Path

from docutils import nodes

project = html_title = "Formal demography that runs"
author = "the formaldemog project"
html_show_copyright = False

extensions = [
    "formaldemog.book.practice",  # first, for its package's setting of the garbage collector
    "myst_nb",
    "sphinx-mathjax-offline",
    "sphinx.ext.autodoc",
]
myst_enable_extensions = ["dollarmath", "amsmath", "deflist"]
myst_dmath_double_inline = True
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
# Markdown wraps on a narrow screen, and LaTeX does not.
nb_mime_priority_overrides = [("html", "text/markdown", 0)]
# A fifth of the mathematics is folded away: book.js typesets it when it is opened.
mathjax3_config = {"options": {"skipHtmlTags": {"[+]": ["details"]}}}

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "navbar_persistent": [],  # or there are two search bars
    "footer_content_items": [],
    "use_fullscreen_button": False,
    "article_header_end": ["code-switch.html", "article-header-buttons.html"],
}
templates_path = ["templates"]
html_css_files = sorted(path.name for path in Path(__file__).parent.glob("*.css"))
html_js_files = ["book.js"]
_PLOTLY = Path(find_spec("plotly").origin).parent / "package_data" / "plotly.min.js"
html_static_path = [*html_css_files, *html_js_files, str(_PLOTLY)]
html_domain_indices = False
html_use_index = False
html_show_search_summary = False  # a page may not fetch another over file://


def _keep_tags(app, doctree, docname):
    """Sphinx wraps mathematics of several lines in `split`, where `\\tag` is an error."""
    for node in doctree.findall(nodes.math_block):
        tex = node.astext()
        if r"\\" in tex and not (node.get("no-wrap") or node.get("nowrap")):
            node["nowrap"] = node["no-wrap"] = True
            node.children = [nodes.Text(rf"\[{tex}\]")]


def _keep_punctuation(app, doctree, docname):
    """A browser would start a line with the comma that follows a formula."""
    for node in list(doctree.findall(nodes.math)):
        parent, index = node.parent, node.parent.index(node)
        after = parent[index + 1] if index + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after)):
            joined = nodes.inline("", "", node, nodes.Text(marks[0]), classes=["unbroken"])
            parent[index : index + 2] = [joined, nodes.Text(after[marks.end() :])]


def _plain_docstring(app, what, name, obj, options, lines):
    """Docstrings are plain text, where these marks are mathematics and not markup."""
    paragraphs = []
    for text in "\n".join(lines).split("\n\n"):
        if re.search(r"^ ", text, re.MULTILINE):  # an example or a table
            paragraphs += ["::", textwrap.indent(text, "  ")]
        else:
            parts = text.split("`")
            parts[::2] = [re.sub(r"([*|\\]|_\b)", r"\\\1", part) for part in parts[::2]]
            parts[1::2] = [rf"\ `{code}`\ " for code in parts[1::2]]
            paragraphs.append("".join(parts))
    lines[:] = [*"\n\n".join(paragraphs).split("\n"), ""]


def _is_bare_field(app, what, name, obj, skip, options):
    """A named tuple's fields are in its signature already."""
    return True if str(obj.__doc__).startswith("Alias for field") else None


def _always_mathjax(app, pagename, templatename, context, doctree):
    """A page with no mathematics of its own may preview some."""
    context["has_maths_elements"] = True


def setup(app):
    app.connect("autodoc-process-docstring", _plain_docstring)
    app.connect("autodoc-skip-member", _is_bare_field)
    app.connect("html-page-context", _always_mathjax, priority=100)
    app.connect("doctree-resolved", _keep_punctuation)
    app.connect("doctree-resolved", _keep_tags)
