"""A real Dask cluster on this machine, whose processes a test may kill."""

import json
import subprocess
import sys
from contextlib import ExitStack

from waiting import until

HARD = "(x1*x2*7919+x2*x3*x3*104729+x1*x4*x3*1299709+x4^3*x2)%1000003"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class DaskCluster(ExitStack):
    def __init__(self, folder, workers):
        super().__init__()
        self.folder, self.size = folder, workers

    def _start(self, role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *LOOPBACK]
        process = subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL)
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def __enter__(self):
        note = self.folder / "scheduler.json"
        try:
            self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", note)
            options = ["--scheduler-file", note, "--nthreads", "1", "--no-nanny"]
            self.workers = [self._start("worker", *options) for _ in range(self.size)]
            from distributed import Client

            until(lambda: note.exists() and note.read_text().strip().endswith("}"))
            self.address = json.loads(note.read_text())["address"]
            self.client = Client(self.address, set_as_default=False)
            self.callback(self.client.close)
            until(lambda: len(self.client.nthreads()) == self.size)
        except BaseException:
            self.close()
            raise
        return self

    def busy_threads(self):
        return sum(self.client.run(lambda dask_worker: len(dask_worker.active_threads)).values())
