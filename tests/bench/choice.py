"""--device auto beside the better of the core and the device, with a cold cache and a warm one."""

import shutil
from dataclasses import dataclass

from rig import Rig, Run, caches_in, row, run, table, verdict

TARGET = 1.5
GROWTH = 3
TURNS = 3
BURSTS = "--depth 16 --corr 0.9 --ber log:1e-5:0.01:{}"


@dataclass(frozen=True)
class Job:
    name: str
    flags: str  # with {} for the number of points
    points: int  # in the smallest size


JOBS = [
    Job("`exact`", f"sweep --code bch:63,36 {BURSTS} --columns p_packet", 1000),
    Job("`model3`, symbols", f"sweep --code rs:544,514 {BURSTS} --model model3", 16),
    Job("sampled", f"sweep --code bch:63,36 {BURSTS} --model sampled --columns p_packet", 16),
    Job("`simulate`", f"simulate --code bch:63,36 {BURSTS} --packets 1e6", 2),
]


def once(rig: Rig, flags: str, device: str, cache: str) -> Run:
    words = [*flags.split(), "--device", device, "--stats", "-o", rig.scratch / "choice.nc"]
    return run(rig.program, *words, **caches_in(rig.scratch / cache))


def best(rig: Rig, flags: str, device: str, cache: str) -> Run:
    """Short runs are repeated. Each cold one starts with an empty cache."""
    runs: list[Run] = []
    while len(runs) < TURNS and sum(ended.seconds for ended in runs) < 1:
        shutil.rmtree(rig.scratch / "cold", ignore_errors=True)
        runs.append(once(rig, flags, device, cache))
    return min(runs, key=lambda ended: ended.seconds)


def compare(rig: Rig, job: Job) -> None:
    """Sizes grow until the core takes nearly as long as compiling does, or longer."""
    smallest = job.flags.format(job.points)
    shutil.rmtree(rig.scratch / "warm", ignore_errors=True)
    first = once(rig, smallest, rig.device, "warm").seconds
    compiling = first - best(rig, smallest, rig.device, "warm").seconds
    points, core = job.points, 0.0
    while core <= max(0.7 * compiling, 0.5):
        flags = job.flags.format(points)
        core = best(rig, flags, "cpu", "warm").seconds
        warm = best(rig, flags, rig.device, "warm").seconds
        for cache, device in (("warm", warm), ("cold", warm + compiling)):
            auto = best(rig, flags, "auto", cache)
            chose = "core" if " name cpu\n" in auto.err else "OpenCL"
            ratio = auto.seconds / min(core, device)
            times = (f"{seconds:.2f}" for seconds in (core, device, auto.seconds))
            met = verdict(str(TARGET), ratio <= TARGET)
            row(job.name, points, cache, *times, chose, f"{ratio:.2f}", met)
        points *= GROWTH


def against_the_better(rig: Rig) -> None:
    """The device's cold time is its warm time plus the compiling, which is measured once a job."""
    headings = ("core, s", "OpenCL, s", "auto, s", "it chose", "times the better", "target")
    table("--device auto", "job", "points", "cache", *headings)
    for job in JOBS:
        compare(rig, job)
