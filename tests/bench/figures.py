"""Samples of a quantity beside a peer's, and what processes cost."""

import statistics
import time
from dataclasses import dataclass
from pathlib import Path

from harness import now


def percentile(samples, share):
    return sorted(samples)[min(int(share * len(samples)), len(samples) - 1)]


@dataclass
class Figure:
    """`most` is the target: for the ratio of the medians, or with no peer for isled's median."""

    name: str
    unit: str
    samples: list
    most: float | None = None
    peer: str = ""
    peer_samples: list | None = None

    def _describe(self, samples):
        text = f"{statistics.median(samples):.4g} {self.unit}".strip()
        if len(samples) == 1:
            return text
        low, high = percentile(samples, 0.1), percentile(samples, 0.9)
        return f"{text} ({low:.4g} to {high:.4g}, n={len(samples)})"

    def __str__(self):
        """The median, and in brackets the 10th and 90th percentiles."""
        text = f"{self.name}: {self._describe(self.samples)}"
        value = statistics.median(self.samples)
        if self.peer_samples:
            value /= statistics.median(self.peer_samples)
            text += f"; {self.peer} {self._describe(self.peer_samples)}; ratio {value:.2f}"
        if self.most is not None:
            text += f"; at most {self.most:g}: {'met' if value <= self.most else 'MISSED'}"
        return text


def _scheduler_total(process, column):
    threads = Path(f"/proc/{process.pid}/task").iterdir()
    return sum(int((thread / "schedstat").read_text().split()[column]) for thread in threads)


def cpu_seconds(process):
    return _scheduler_total(process, 0) / 1e9


def wakeups(process):
    """The number of times that one of its threads was put on a CPU."""
    return _scheduler_total(process, 2)


def memory(process, field="Pss"):
    """MiB of a field of smaps, without the benchmark's own log."""
    total, counts = 0, True
    for line in Path(f"/proc/{process.pid}/smaps").read_text().splitlines():
        words = line.split()
        if not words[0].endswith(":"):
            counts = not line.endswith(".wire")
        elif counts and words[0] == f"{field}:":
            total += int(words[1])
    return total / 1024


def cpu_shares(processes, windows, seconds):
    """For each process, the percentage of a core that it took in each of the same windows."""
    shares = [[] for _ in processes]
    for _ in range(windows):
        start, before = now(), [cpu_seconds(each) for each in processes]
        time.sleep(seconds)
        for process, samples, earlier in zip(processes, shares, before):
            samples.append(100 * (cpu_seconds(process) - earlier) / (now() - start))
    return shares
