"""Runs notebooks side by side, each in a fresh kernel of this environment's Python."""

import contextlib
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from .cache import Cache
from .chapters import Notebook, edited, tags, unrun

CELL_SECONDS = 600
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


@dataclass
class Run:
    """A chapter and what came of running it. Cells are counted from 1, prose included."""

    path: Path
    notebook: Notebook
    seconds: dict[int, float] = field(default_factory=dict)  # of CPU, by cell
    failure: str = ""
    recalled: bool = False  # from the cache, and not run

    def describe(self, cell: int) -> str:
        """The cell's number, and its line in the .py file."""
        source = self.notebook.cells[cell - 1].source
        text = self.path.read_text(encoding="utf-8") if self.path.exists() else ""
        before, found, _ = text.partition(f"\n{source}\n")
        line = before.count("\n") + 2
        return f"cell {cell} (line {line})" if found else f"cell {cell}"


def run_all(paths: Sequence[Path], cache: Cache | None = None) -> Iterator[Run]:
    """Yields each run as it ends. The longest notebooks start first, so no core idles long.

    With a cache, a notebook is run only if its code, or something that it read, has changed.
    """
    runs = [Run(path, unrun(edited(path))) for path in paths]
    for run in runs:
        run.recalled = cache is not None and cache.recall(run.path, run.notebook)
    yield from (run for run in runs if run.recalled)
    runs = [run for run in runs if not run.recalled]
    runs.sort(key=lambda run: -sum(len(c.source) for c in run.notebook.cells if "outputs" in c))
    clients = [_Client(run, cache) for run in runs]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        try:
            for future in as_completed([pool.submit(client.run_through) for client in clients]):
                yield future.result()
        finally:  # after Ctrl-C, wait for no cell
            for client in clients:
                client.abandon()


class _Client(NotebookClient):
    def __init__(self, run: Run, cache: Cache | None) -> None:
        super().__init__(
            run.notebook,
            timeout=CELL_SECONDS,
            record_timing=False,
            coalesce_streams=True,
            iopub_timeout=60,
            raise_on_iopub_timeout=True,
            force_raise_errors=True,
            shutdown_kernel="immediate",
        )
        # nbclient answers a slider's output widget on the socket that it is waiting on, and can
        # then miss the kernel's reply for good. That output is not kept, so nothing need answer.
        self.widget_registry = {}
        self.run, self.cache = run, cache
        self.kernel: psutil.Process | None = None
        self.abandoned = False
        self.error: dict[str, Any] = {}

    def run_through(self) -> Run:
        if self.abandoned:
            return self.run
        with tempfile.TemporaryDirectory() as scratch:
            # With no folder to search, the only kernel is the ipykernel installed beside us.
            self.km = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
            if os.name == "posix":  # kernels that start together can race for a TCP port
                self.km.transport, self.km.ip = "ipc", f"{scratch}/k"
            env = os.environ | _ONE_THREAD | {"IPYTHONDIR": scratch}
            with self.setup_kernel(
                cwd=self.run.path.parent, env=env, stderr=subprocess.DEVNULL, cleanup_kc=True
            ):
                self.kernel = psutil.Process(self.km.provisioner.pid)  # type: ignore[union-attr]
                if self.cache:
                    self._run_and_keep(self.cache, Path(scratch))
                else:
                    self._run_cells()
        return self.run

    def _run_and_keep(self, cache: Cache, scratch: Path) -> None:
        log, began = scratch / "read", time.time()
        watch = f"__import__('formaldemog.book.watch').book.watch.list_reads({str(log)!r})"
        self.wait_for_reply(self.kc.execute(watch, silent=True))  # type: ignore[union-attr]
        self._run_cells()
        if log.exists() and not (self.run.failure or self.abandoned):
            names = log.read_text(encoding="utf-8", errors="surrogateescape").splitlines()
            read = [path for path in map(Path, names) if not path.is_relative_to(scratch)]
            cache.keep(self.run.path, self.run.notebook, read, began)

    def abandon(self) -> None:
        self.abandoned = True
        if self.kernel:
            with contextlib.suppress(psutil.NoSuchProcess):
                self.kernel.kill()

    def process_message(self, msg: dict[str, Any], cell: Notebook, cell_index: int) -> Any:
        if msg["msg_type"] == "error":  # caught here too, as a slider lets its cell succeed
            self.error = msg["content"]
        return super().process_message(msg, cell, cell_index)

    def _run_cells(self) -> None:
        count = 0  # not the kernel's own count, which includes the sliders
        for index, cell in enumerate(self.nb.cells):
            if cell.cell_type != "code" or self.abandoned:
                continue
            count += "slider" not in tags(cell)
            start = self._cpu()
            try:
                self.execute_cell(cell, index, execution_count=count)
                if self.error:
                    raise CellExecutionError.from_cell_and_msg(cell, self.error)
            except (CellExecutionError, RuntimeError, TimeoutError) as error:
                cause = re.sub(r"\x1b\[[\d;]*m", "", str(error)).strip()
                self.run.failure = f"{self.run.path.name}, {self.run.describe(index + 1)}: {cause}"
                return
            self.run.seconds[index + 1] = self._cpu() - start
            if "slider" in tags(cell):  # stored unrun: nbval then runs it and compares nothing
                cell.outputs, cell.execution_count = [], None
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count

    def _cpu(self) -> float:
        return float(sum(self.kernel.cpu_times()[:4])) if self.kernel else 0.0
