"""What can be measured of the kernels' GPU shape with no GPU: memory traffic, and launch sizes."""

import contextlib
import re
import shutil
from dataclasses import dataclass

from rig import HERE, Rig, row, run, table, verdict


@dataclass(frozen=True)
class Counts:
    """For each point, over all of a job's kernels. A multiply-add is two flop."""

    flop: float
    global_bytes: float


def count(rig: Rig, arguments: list[str], group: int = 64) -> Counts:
    """As Oclgrind executes them, which is slowly, and with no optimiser to save a load. Its
    counter can crash on a launch of several groups, so give it no more points than one takes."""
    counter = ["oclgrind", "--inst-counts", "--build-options", "-O0 -DNEVER_INLINE"]
    counter += ["--max-wgsize", str(group)]
    output = rig.scratch / "counted.csv"
    ended = run(*counter, rig.program, *arguments, "--device", "opencl", "--stats", "-o", output)
    output.unlink()
    executed = re.findall(r"^\s*([\d,.]+) - (?:call )?(\S+)", ended.out, re.MULTILINE)
    weights = {r"llvm\.fmuladd|_Z3fma": 2, "f(add|sub|mul)$": 1}
    flop = sum(
        weight * int(re.sub(r"\D", "", number))
        for number, name in executed
        for pattern, weight in weights.items()
        if re.match(pattern, name)
    )
    moved = re.findall(r"(?:load|store) global \(([\d,.]+) bytes\)", ended.out)
    total = sum(int(re.sub(r"\D", "", number)) for number in moved)
    return Counts(flop / ended.stat("rows"), total / ended.stat("rows"))


def useful_flop(rig: Rig, kernel: str, arguments: list[str]) -> float:
    """Of a team's job, without what each member repeats: what one work-item takes for it alone."""
    alone = count(rig, arguments, 1).flop
    if kernel != "exact_tiles":
        return alone
    # This team needs fewer. Teams of 16 and 32 have the same tiles, so they differ by the repeats.
    return min(alone, 2 * count(rig, arguments, 16).flop - count(rig, arguments, 32).flop)


def traffic(rig: Rig) -> None:
    if not shutil.which("oclgrind"):
        print("\nMemory traffic is skipped: install oclgrind, which counts it.")
        return
    bch = "--code bch:63,36 --depth 16"
    grid = "--ber log:1e-6:0.1:4 --corr lin:0:0.99:4"
    chain = "--channel {here}/chain4.yaml --set enter=1e-3 --set stay=0.9"
    one = "--ber 1e-3 --corr 0.9"
    jobs = [
        ("gilbert_6", "BCH(63,36)", f"{bch} {grid}"),
        ("gilbert_tables", "n = 1023, t = 40", f"--n 1023 --t 40 --depth 16 {one}"),
        ("pair_tiles", "RS(127,97)", f"--code rs:127,97 --depth 4 {one} --model model3"),
        ("pair_tiles", "BCH(63,36), 4 states", f"{bch} {chain} --model model3"),
        ("pair_6", "BCH(63,36)", f"{bch} {grid} --model model3"),
        ("pair_rows", "n = 1023, t = 40", f"--n 1023 --t 40 --depth 16 {one} --model model3"),
        ("exact_tiles", "RS(127,97)", f"--code rs:127,97 --depth 4 {one}"),
        ("residual_small", "BCH(63,36)", f"{bch} {grid} --columns residual"),
        ("residual_tiles", "RS(127,97)", f"--code rs:127,97 --depth 4 {one} --columns residual"),
        ("all_counts", "BCH(15,7), 4 states", f"--code bch:15,7 --depth 3 {chain}"),
    ]
    headings = "kernel", "work", "flop a point", "bytes a point", "bytes a flop", "target"
    table("Global memory moved in a GPU's shape", *headings)
    for kernel, work, job in jobs:
        flags = [word.format(here=HERE) for word in job.split()]
        arguments = ["sweep", *flags, *([] if "--columns" in flags else ["--columns", "p_packet"])]
        counts = count(rig, arguments)
        if kernel.endswith(("_tables", "_rows", "_tiles")):
            counts = Counts(useful_flop(rig, kernel, arguments), counts.global_bytes)
        each = counts.global_bytes / counts.flop
        met = verdict("0.5 a flop", each <= 0.5)
        if kernel == "gilbert_6":
            met = verdict("4,000 a point", counts.global_bytes <= 4000)
        sizes = f"{counts.flop:,.0f}", f"{counts.global_bytes:,.0f}"
        row(f"`{kernel}`", work, *sizes, f"{each:.2f}", met)


def auto_verdict(rig: Rig, fake: dict[str, str]) -> str:
    """The job on one channel cannot fill the device."""
    job = "sweep --n 1023 --t 1:60 --depth 2,4,8,16 --ber 1e-3 --corr 0.9 --stats"
    with contextlib.chdir(rig.scratch):
        ended = run(rig.program, *job.split(), **fake | {"FAKE_DRIVER": "gpu"})
    return verdict("`auto` takes the core", " name cpu\n" in ended.err)


def launches(rig: Rig) -> None:
    """Under a driver that claims 108 compute units, and runs nothing."""
    driver = rig.build / "tests" / "device" / "libfake_driver.so"
    fake = {"LD_PRELOAD": str(driver), "FAKE_DRIVER": "gpu,eager,counts-groups"}
    fake["BURSTMAP_CACHE_DIR"] = ""
    jobs = {
        "n = 1023, t = 40, 10,000 channels": (1023, 40, 1, 10_000, 1),
        "BCH(63,36), 240 packet sizes, 100,000 channels": (63, 5, 1, 100_000, 240),
        "one code of `--t 1:60 --depth 2,4,8,16`, 1 channel": (1023, 30, 4, 1, 1),
        "the same, 400 channels": (1023, 30, 4, 400, 1),
    }
    table("Groups in the largest launch, on 108 compute units", "job", "groups", "target")
    for name, sizes in jobs.items():
        with contextlib.chdir(rig.scratch):  # the driver leaves a file
            ended = run(rig.tool("launch_sizes"), *sizes, **fake)
        groups = max(int(line) for line in ended.out.split())
        met = verdict("432", groups >= 432) if sizes[3] > 1 else auto_verdict(rig, fake)
        row(name, groups, met)


def shape(rig: Rig) -> None:
    traffic(rig)
    launches(rig)
