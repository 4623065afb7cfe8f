"""Sphinx's settings for the site, which must work from a folder with no network."""

import re
from operator import methodcaller

from docutils import nodes

project = html_title = "Formal demography that runs"
author = "the formaldemog project"
html_show_copyright = False

extensions = ["myst_nb", "sphinx-mathjax-offline"]
myst_enable_extensions = ["dollarmath", "amsmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
# JupyterLab's rule, so that one link to a heading works in both.
myst_heading_slug_func = methodcaller("replace", " ", "-")
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
# Markdown wraps on a narrow screen, and LaTeX does not.
nb_mime_priority_overrides = [("html", "text/markdown", 0)]
nb_code_prompt_show = "code"
nb_code_prompt_hide = "hide code"
suppress_warnings = ["config.cache"]

html_theme = "sphinx_book_theme"
html_theme_options = {
    "navbar_persistent": [],  # or there are two search bars
    "footer_content_items": [],
    "use_fullscreen_button": False,
}
html_static_path = ["book.css"]
html_css_files = ["book.css"]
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


def setup(app):
    # It only copies files, but does not say so, and Sphinx would then use one core.
    app.extensions["sphinx-mathjax-offline"].parallel_read_safe = True
    app.connect("doctree-resolved", _keep_punctuation)
    app.connect("doctree-resolved", _keep_tags)
