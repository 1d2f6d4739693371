"""Runs Tactus and Ableton Link side by side, and judges both by the machine's true clock."""

import argparse
import bisect
import math
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from network import ADDRESS, Network, isolate, wait_for

BIN = Path("build/bin").resolve()
TOOLS = Path("build/tests/bin").resolve()
SKEW_PPM = 100
OTHER_ORIGIN = ["unshare", "--time", "--monotonic", "123456"]
LINK_QUANTUM = 4
LINK_HEAD_START = 2
SETTLED = 1e-3
HOLD = 1  # Settled means staying so for this many seconds.


@dataclass(frozen=True)
class Case:
    name: str
    bad: bool = False
    changing: bool = False
    outage: bool = False


CLEAN = Case("clean")
BAD = Case("bad", bad=True)
CHANGING = Case("changing", bad=True, changing=True)
OUTAGE = Case("outage", outage=True)


def read_rows(path):
    """The whole lines of a trace, as an integer of nanoseconds and then floats."""
    lines = path.read_text().split("\n")[:-1]
    return [(int(row[0]), *map(float, row[1:])) for row in map(str.split, lines)]


class Rig:
    """One run of one case. Errors are lists of (seconds since the follower started, error)."""

    def __init__(self, case, number, folder):
        self.case = case
        self.network = Network(f"{case.name}{number}", case.bad, folder)
        self.started = {}

    def path(self, trace):
        return self.network.folder / f"{self.network.name}.{trace}"

    def lead(self):
        start = self.network.start
        start("a", [BIN / "tactusd", "--listen", "0.0.0.0", "--token", "bench"])
        mode = "changing" if self.case.changing else "steady"
        self.judge = start("a", [TOOLS / "sync_judge_bench", mode], stdin=subprocess.PIPE,
                           stdout=self.path("tactus").open("w"))
        if not self.case.changing:
            start("a", [TOOLS / "sync_link_bench", 0], stdout=self.path("leader").open("w"))
        wait_for(lambda: self.path("tactus").read_text(), "tactusd")

    def follow(self):
        watch = [BIN / "tactus", "--server", ADDRESS["a"], "--token", "bench", "watch", "--trace",
                 "--skew-ppm", SKEW_PPM]
        self.started["tactus"] = time.time_ns()
        self.network.start("b", OTHER_ORIGIN + watch, stdout=self.judge.stdin)
        if not self.case.changing:
            self.started["link"] = time.time_ns()
            self.network.start("b", OTHER_ORIGIN + [TOOLS / "sync_link_bench", SKEW_PPM],
                               stdout=self.path("link").open("w"))

    def errors(self, system):
        if system not in self.started:
            return []
        rows = read_rows(self.path("tactus"))[1:] if system == "tactus" else self.link_errors()
        if not rows:
            log = self.path("log").read_text()
            raise SystemExit(f"{system} never followed in {self.network.name}:\n{log}")
        return [((at - self.started[system]) / 1e9, error) for at, error in rows]

    def link_errors(self):
        """Link shares only the phase, so its error is taken within one quantum."""
        leader = read_rows(self.path("leader"))
        times = [row[0] for row in leader]
        errors = []
        for at, beat, _ in read_rows(self.path("link")):
            then, led, bpm = leader[max(0, bisect.bisect(times, at) - 1)]
            apart = beat - led - (at - then) / 1e9 * bpm / 60
            errors.append((at, math.remainder(apart, LINK_QUANTUM) * 60 / bpm))
        return errors


def run_together(rigs, seconds):
    for rig in rigs:
        rig.lead()
    time.sleep(LINK_HEAD_START)
    for rig in sorted(rigs, key=lambda rig: not rig.case.outage):
        rig.follow()
        time.sleep(0.3)  # So that they do not all start up at once.
    outages = [rig for rig in rigs if rig.case.outage]
    cut_at = outages[-1].started["tactus"] / 1e9 + seconds / 2
    time.sleep(max(0, cut_at - time.time()))
    for rig in outages:
        rig.network.drop(100)
    time.sleep(seconds / 2)
    for rig in rigs:
        rig.network.stop()


def sizes(runs, after):
    return sorted(abs(error) for run in runs for at, error in run if at >= after)


def spread(runs, after):
    pooled = sizes(runs, after)
    if not pooled:
        return "no ramps"
    shares = (0.5, 0.99, 1)
    return " / ".join(f"{pooled[round(s * (len(pooled) - 1))] * 1e6:,.0f}" for s in shares) + " µs"


def settling_time(run):
    since = None
    for at, error in run:
        since = None if abs(error) > SETTLED else since or at
        if since and at - since >= HOLD:
            return since
    return math.inf


def settling(runs):
    times = [settling_time(run) for run in runs]
    return f"{statistics.median(times):.2f} / {max(times):.2f} s".replace("inf", "never")


def print_table(errors, seconds):
    warm_up, half = seconds / 4, seconds / 2
    rows = [
        ("Clean network", CLEAN, lambda runs: spread(runs, HOLD), "p99 30 µs"),
        (f"5 ± 4 ms and 5% loss each way, after {warm_up:g} s", BAD,
         lambda runs: spread(runs, warm_up), "p99 250 µs"),
        ("The same, during ramps and 20 live tempo changes a second", CHANGING,
         lambda runs: spread(runs, warm_up), "no worse"),
        ("Time to come within 1 ms, clean", CLEAN, settling, "0.2 s"),
        ("Time to come within 1 ms, bad", BAD, settling, "3 s"),
        (f"Leader unreachable for {half:g} s, after {half:g} s of lock", OUTAGE,
         lambda runs: spread(runs, half), "max 200 µs"),
    ]
    print(f"\nThe follower's clock is {SKEW_PPM} ppm fast. Errors are p50 / p99 / max, pooled; "
          "times are median / worst.\n\n| Case | Link | Tactus | Target |\n|---|---|---|---|")
    for title, case, measure, target in rows:
        link, tactus = (measure(errors[case, system]) for system in ("link", "tactus"))
        print(f"| {title} | {link} | {tactus} | {target} |")


def plot(errors, seconds, path):
    """The first run of each case, on a logarithmic scale."""
    panels = {CLEAN: "Clean network", BAD: "5 ± 4 ms and 5% loss each way",
              OUTAGE: f"Clean, then cut off at {seconds / 2:g} s"}
    script = [f"set terminal svg size 960,340 font 'sans,12' background 'white'\n"
              f"set output '{path}'\nset multiplot layout 1,3\nset logscale y\nset grid ytics\n"
              f"set xrange [0:{seconds}]\nset yrange [1:30000]\nset xlabel 'Seconds'\n"
              "set ylabel 'Error, µs'\nset key top left horizontal samplen 1"]
    for case, title in panels.items():
        script.append(f"set title '{title}'\nplot '-' with lines lc '#d55e00' title 'Link', "
                      "'-' with lines lc '#0072b2' title 'Tactus'")
        for system in ("link", "tactus"):
            worst = {}
            for at, error in errors[case, system][0]:
                step = round(at * 2) / 2
                worst[step] = max(worst.get(step, 1), abs(error) * 1e6)
            script += [f"{at} {error:.1f}" for at, error in worst.items()] + ["e"]
        script.append("unset ylabel")
    subprocess.run(["gnuplot"], input="\n".join(script), encoding="utf-8", check=True)
    print(f"\nThe plot is in {path}.")


def main():
    parser = argparse.ArgumentParser(prog="tests/bench/sync/run", description=__doc__)
    parser.add_argument("--seconds", type=float, default=120, help="length of a run (120)")
    parser.add_argument("--runs", type=int, default=3, help="runs of each case, all at once (3)")
    parser.add_argument("--plot", type=Path, default=Path("build/sync.svg"), help="(%(default)s)")
    options = parser.parse_args()
    if not (options.seconds >= 10 and options.runs >= 1):
        parser.error("give at least 10 seconds and 1 run")

    isolate()
    cases = (CLEAN, BAD, CHANGING, OUTAGE)
    print(f"Running {len(cases)} cases {options.runs} times over, for {options.seconds:g} s.",
          flush=True)
    with tempfile.TemporaryDirectory() as folder:
        rigs = [Rig(case, run, Path(folder)) for case in cases for run in range(options.runs)]
        run_together(rigs, options.seconds)
        errors = {(case, system): [rig.errors(system) for rig in rigs if rig.case == case]
                  for case in cases for system in ("link", "tactus")}
    print_table(errors, options.seconds)
    plot(errors, options.seconds, options.plot)


if __name__ == "__main__":
    main()
