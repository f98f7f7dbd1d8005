"""Timing, and tables in Markdown."""

import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Name = TypeVar("Name", bound=Hashable)


def race(calls: dict[Name, Callable[[], Any]], rounds: int = 9) -> dict[Name, float]:
    """Return the least seconds of each call. They take turns, so that noise hits all alike."""
    least = dict.fromkeys(calls, float("inf"))
    for turn in range(rounds):
        for name, call in calls.items():
            if turn >= 2 and least[name] > 0.5 * rounds / turn:
                continue  # A call this slow is measured well enough.
            if least[name] < 0.1:
                call()  # So that it does not pay for the memory that the call before gave back.
            start = time.perf_counter()
            call()
            least[name] = min(least[name], time.perf_counter() - start)
    return least


def row(*cells: object) -> None:
    """Print one line of a table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(title: str, *columns: str) -> None:
    """Start a table."""
    print(f"\n### {title}\n")
    row(*columns)
    print("|" + "---|" * len(columns))


def at_least(ratio: float, target: float) -> str:
    """Show a ratio, and the target if it is missed."""
    return f"{ratio:.2f}" if ratio >= target else f"**{ratio:.2f}, misses {target:g}**"


def at_most(ratio: float, target: float) -> str:
    """Show a ratio, and the target if it is missed."""
    return f"{ratio:.2f}" if ratio <= target else f"**{ratio:.2f}, misses {target:g}**"
