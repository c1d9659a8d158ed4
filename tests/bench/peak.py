"""The kernels' arithmetic against the device's peak. A multiply-add is two flop."""

import shutil

from analysis import WORKS, Work
from gpu import count
from rig import Rig, row, run, table, verdict


def counted_flop(rig: Rig, work: Work, model: str) -> float:
    """For each point of a coarse grid."""
    return count(rig, work.sweep(6, model)).flop


def recursion_flop(work: Work) -> float:
    """Those of pair.cl's inner loop alone: SURE_SYMBOLS with two states, and else STEPS."""
    n, t, _, _ = work.shape
    product = work.states * (2 * work.states - 1)
    half = product + (4 if work.states == 2 else 2 * work.states)
    return n * (t + 1) * (t + 2) * 2 * half


def against_peak(rig: Rig) -> None:
    gilbert, symbols, _, chain = WORKS
    jobs = [("pair_symbols", symbols, "model3", recursion_flop(symbols))]
    jobs += [("pair_steps", chain, "model3", recursion_flop(chain))]
    if shutil.which("oclgrind"):
        jobs += [("pair_13", gilbert, "model3", counted_flop(rig, gilbert, "model3"))]
        jobs += [("gilbert_13", gilbert, "exact", counted_flop(rig, gilbert, "exact"))]
    else:
        print("\nTwo kernels are skipped: install oclgrind, which counts their operations.")
    peak, product = (2 * float(x) for x in run(rig.tool("fma_peak"), rig.device).out.split())
    title = f"Against the peak of {peak / 1e9:.0f} GFLOP/s"
    table(title, "kernel", "work", "flop a point", "GFLOP/s", "share of the peak", "target")
    share = f"{product / peak:.0%}", verdict("50%", product >= peak / 2)
    row("`product`", "1200 rows and columns", "", f"{product / 1e9:.0f}", *share)
    for kernel, work, model, flop in jobs:
        ended = rig.timed(work.sweep(work.side // 2, model))
        rate = flop * ended.stat("rows") / ended.stat("kernel_seconds")
        share = f"{rate / peak:.0%}", verdict("50%", rate >= peak / 2)
        row(f"`{kernel}`", work.name, f"{flop:,.0f}", f"{rate / 1e9:.0f}", *share)
