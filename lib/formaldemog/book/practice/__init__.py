"""The book's problems outside their chapters: on the page, and as notebooks for a class.

As a Sphinx extension, this puts each problem's data into its page, and the checker into the site.
"""

import html
import json
import sys
from pathlib import Path
from typing import Any

from . import runtime

_MARK = "data-problem"


def setup(app: Any) -> dict[str, Any]:
    """Sphinx's entry point."""
    app.connect("config-inited", _add_static_files)
    app.connect("source-read", _embed_problems)
    app.connect("html-page-context", _add_scripts)
    app.connect("build-finished", _add_runtime)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _add_static_files(app: Any, config: Any) -> None:
    config.html_static_path = [*config.html_static_path, str(Path(__file__).parent / "static")]


def _embed_problems(app: Any, name: str, source: list[str]) -> None:
    if Path(app.env.doc2path(name)).suffix != ".ipynb":
        return
    notebook = json.loads(source[0])
    for output in (output for cell in notebook["cells"] for output in cell.get("outputs", [])):
        if problem := output.get("metadata", {}).get("problem"):
            opening = '<div class="problem"'
            marked = f'{opening} {_MARK}="{html.escape(json.dumps(problem))}"'
            text = "".join(output["data"]["text/markdown"])
            output["data"]["text/markdown"] = text.replace(opening, marked, 1)
    source[0] = json.dumps(notebook)


def _add_scripts(app: Any, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if _MARK in context.get("body", ""):
        app.add_css_file("practice/problems.css")
        for script in ("runtime", "checker", "problems"):
            app.add_js_file(f"practice/{script}.js", loading_method="defer")


def _add_runtime(app: Any, failure: Exception | None) -> None:
    pages = Path(app.outdir).glob("*.html")
    if failure or not any(f"{_MARK}=".encode() in page.read_bytes() for page in pages):
        return
    target = Path(app.outdir, "_static", "practice")
    try:
        runtime.install(target)
    except runtime.Unavailable as reason:
        runtime.announce(target, None)
        # Not Sphinx's own warning, which may fail the build.
        print(
            f"The site's problems will show solutions but check no line: {reason}", file=sys.stderr
        )
