"""Run notebooks' cells in IPython, and write what failed and their ledgers' verdicts as JSON.

    python run_cells.py results.json 00_start_here.py ...

They share one process, to import once. Each figure is made and checked, but not turned into pixels.
"""

import gc
import json
import re
import sys
import traceback
from pathlib import Path

from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from formaldemog.book import figures

verdicts = {}


class Ledger(DisplayPublisher):
    def publish(self, data, metadata=None, *args, **options):
        if (entry := (metadata or {}).get("formaldemog")) and "verdict" in entry:
            verdicts[f"{entry['source']} {entry['ref']}"] = entry["verdict"]


def run(script):
    shell.reset()
    gc.freeze()  # what earlier notebooks left in the caches is no garbage to look through
    verdicts.clear()
    failures = []
    # This also hears of an error inside a slider, which lets its cell succeed.
    shell.showtraceback = lambda *_, **__: failures.append(traceback.format_exc())
    for cell in re.split(r"(?m)^(?=# %%)", script.read_text(encoding="utf-8")):
        if not shell.run_cell(cell).success:
            failures.append(cell)
    return {"failures": failures, "verdicts": dict(verdicts)}


config = Config({"HistoryManager": {"enabled": False}, "InteractiveShell": {"cache_size": 0}})
shell = InteractiveShell.instance(config=config, display_pub_class=Ledger)
shell.display_formatter.active_types = ["text/plain", "text/markdown"]
figures._drawn = lambda figure: b""
out, *scripts = map(Path, sys.argv[1:])
out.write_text(json.dumps({script.name: run(script) for script in scripts}))
