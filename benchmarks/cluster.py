"""Dask on one and on two workers, and at ten times the input. Takes the path of the spillover command."""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from distributed import Client, LocalCluster

import spillover.dask

FILES = 20
AUCTIONS_A_FILE = 1000


def peak_megabytes() -> float:
    """Not from getrusage, whose peak a worker inherits from its parent."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


def measure(verb: str, files: list[Path], workers: int) -> tuple[float, float]:
    """The seconds, without starting the cluster, and the largest worker's peak memory."""
    cluster = LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client, tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        if verb == "run":
            spillover.dask.run(files, out, client=client)
        else:
            spillover.dask.compare(files, client=client, bidders="fixed")
        return time.perf_counter() - start, max(client.run(peak_megabytes).values())


def generate(folder: str, seed: int, count: int) -> Path:
    path = Path(folder, f"{seed}-{count}.jsonl")
    with path.open("wb") as file:
        command = [sys.argv[1], "generate", "retail", "--seed", str(seed), "--count", str(count)]
        subprocess.run(command, stdout=file, check=True)
    return path


def main() -> None:
    print("| Job | Files | Auctions | Workers | Time | Auctions a second | Speed-up | A worker's peak memory |")
    print("| --- " * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        short = [generate(folder, seed, AUCTIONS_A_FILE) for seed in range(FILES)]
        long = generate(folder, 0, 10 * AUCTIONS_A_FILE)

        # The engine keeps nothing from one auction for the next, so naming a file again costs what a new one would.
        cases = [(short, 1, 1), (short, 1, 2), (short * 10, 10, 2), ([long] * FILES, 10, 2)]
        for verb in "run", "compare":
            rates = []
            for files, scale, workers in cases:
                seconds, memory = measure(verb, files, workers)
                auctions = FILES * AUCTIONS_A_FILE * scale
                rates.append(auctions / seconds)
                print(
                    f"| `{verb}` | {len(files)} | {auctions:,} | {workers} | {seconds:.1f} s | {rates[-1]:,.0f} "
                    f"| {rates[-1] / rates[0]:.2f}× | {memory:.0f} MB |",
                    flush=True,
                )
    print(f"\nThis process, with the scheduler, peaked at {peak_megabytes():.0f} MB.")


if __name__ == "__main__":
    main()
