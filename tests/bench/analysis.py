"""The speed of the analysis: against plain C and Numba, and by size."""

import importlib.util
import math
import sys
from dataclasses import dataclass

from rig import HERE, Rig, row, run, table, verdict


@dataclass(frozen=True)
class Work:
    name: str
    code: str
    shape: tuple[int, int, int, int]  # n, t, symbol bits, depth
    states: int
    side: int  # of the grid, for model3
    exact_side: int
    plain_side: int  # plain C has the same rate on any grid, and would take hours on some
    targets: tuple[int, int | None]  # times plain C, for model3 and exact

    def sweep(self, side: int, model: str, depth: int = 0) -> list[str]:
        first, second = f"log:1e-6:0.1:{side}", f"lin:0:0.99:{side}"
        channel = ["--ber", first, "--corr", second]
        if self.states == 4:
            channel = ["--channel", str(HERE / "chain4.yaml")]
            channel += ["--set", f"enter={first}", "--set", f"stay={second}"]
        design = ["--code", self.code, "--depth", str(depth or self.shape[3])]
        return ["sweep", *design, *channel, "--model", model, "--columns", "p_packet"]

    def exact_depth(self) -> int:
        """With more than two states, exact takes only shallow interleavers."""
        return self.shape[3] if self.states == 2 else 3


WORKS = (
    Work("BCH(63,36)", "bch:63,36", (63, 5, 1, 16), 2, 2000, 2000, 2000, (15, 22)),
    Work("RS(544,514), depth 4", "rs:544,514", (544, 15, 10, 4), 2, 400, 600, 100, (6, None)),
    Work("BCH(1023,923)", "bch:1023,923", (1023, 10, 1, 16), 2, 2000, 1000, 100, (6, None)),
    Work("BCH(63,36), 4 states", "bch:63,36", (63, 5, 1, 16), 4, 1200, 300, 500, (6, None)),
)


def yardstick(rig: Rig, work: Work, *command: object) -> float:
    """Its points a second, once it is known to compute the same numbers as burstmap."""
    side = 12
    theirs = float(run(*command, side, side).out.split()[0])
    rows = rig.printed(work.sweep(side, "model3")).rows
    ours = sum(math.log(float(cells["p_packet"])) for cells in rows)
    if abs(ours - theirs) > 1e-8 * side * side:
        sys.exit(f"{command[0]} computes something else than burstmap: {theirs} against {ours}")
    side = work.plain_side if command[0] != sys.executable else 500
    _, points, seconds = run(*command, side, side).out.split()
    return int(points) / float(seconds)


def against_plain(rig: Rig) -> None:
    table("Against plain C", "work", "model", "points", "points/s", "times plain C", "target")
    for work in WORKS:
        plain = yardstick(rig, work, rig.tool(f"plain_model3_{work.states}"), *work.shape)
        row(work.name, "model3, plain C", work.plain_side**2, f"{plain:,.0f}", 1, "")
        sweeps = {
            "model3": work.sweep(work.side, "model3"),
            "exact": work.sweep(work.exact_side, "exact", work.exact_depth()),
        }
        for (model, arguments), target in zip(sweeps.items(), work.targets, strict=True):
            ended = rig.timed(arguments)
            same = model == "model3" or work.exact_depth() == work.shape[3]
            row(
                "",
                model if same else f"{model}, at depth {work.exact_depth()}",
                int(ended.stat("rows")),
                f"{ended.rate:,.0f}",
                f"{ended.rate / plain:.1f}" if same else "",
                verdict(str(target), ended.rate >= target * plain) if target else "",
            )
        if work is not WORKS[0]:
            continue
        if importlib.util.find_spec("numba"):
            n, t, _, depth = work.shape
            rate = yardstick(rig, work, sys.executable, HERE / "numba_model3.py", n, t, depth)
            row("", "model3, parallel Numba", 500**2, f"{rate:,.0f}", f"{rate / plain:.1f}", "")
        else:
            row("", "Numba is skipped: install python3-numba", "", "", "", "")


def growth(rig: Rig) -> None:
    table("Kernel time by size, in µs a point", "n", "t", "depth", "model3", "exact")
    sizes = [(n, 5, 16) for n in (63, 1023, 65535)]
    sizes += [(1023, t, 16) for t in (1, 10, 20, 40, 128)]
    sizes += [(1023, 5, depth) for depth in (2, 256, 1000000)]
    for n, t, depth in sizes:
        side = round(4000 / (t + 1) ** 1.1)  # enough for a kernel's first launch not to count
        # The same number of errors in a codeword, relative to t, at every size.
        knee = (t + 1) / n
        grid = ["--ber", f"log:{knee / 1e4}:{knee}:{side}", "--corr", f"lin:0:0.99:{side}"]
        design = ["--n", str(n), "--t", str(t), "--depth", str(depth), "--columns", "p_packet"]
        runs = (rig.timed(["sweep", *design, *grid, "--model", m]) for m in ("model3", "exact"))
        row(n, t, depth, *(f"{1e6 * r.stat('kernel_seconds') / side**2:,.2f}" for r in runs))
