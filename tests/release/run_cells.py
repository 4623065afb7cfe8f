"""Run a notebook's cells in IPython, with no kernel to start, and write its ledger's verdicts."""

import json
import os
import re
import sys
from pathlib import Path

os.environ["MPLBACKEND"] = "Agg"

from IPython.core.displaypub import DisplayPublisher  # noqa: E402
from IPython.core.interactiveshell import InteractiveShell  # noqa: E402
from traitlets.config import Config  # noqa: E402

verdicts = {}


class Ledger(DisplayPublisher):
    def publish(self, data, metadata=None, *args, **options):
        if (entry := (metadata or {}).get("formaldemog")) and "verdict" in entry:
            verdicts[f"{entry['source']} {entry['ref']}"] = entry["verdict"]


config = Config({"HistoryManager": {"enabled": False}})
shell = InteractiveShell.instance(config=config, display_pub_class=Ledger)
shell.display_formatter.active_types = ["text/plain", "text/markdown"]
script, out = map(Path, sys.argv[1:])
cells = re.split(r"(?m)^(?=# %%)", script.read_text(encoding="utf-8"))
failed = [cell for cell in cells if not shell.run_cell(cell).success]
out.write_text(json.dumps(verdicts))
sys.exit(f"{len(failed)} cells failed, the first of them:\n{failed[0]}" if failed else 0)
