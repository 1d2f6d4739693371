#!/usr/bin/env python3
"""Counts what the engine executes under qemu-arm, and prices it as a Cortex-A8 would."""

import argparse
import re
import subprocess
from collections import Counter
from typing import Iterable, Iterator, NamedTuple

BLOCK_FRAMES = 16
CYCLES_A_FRAME = 1e9 / 44100
CASES = {
    "click and pulse alone": "strokes 0 1 steady",
    "10 mono strokes": "strokes 10 1 steady",
    "10 stereo strokes": "strokes 10 2 steady",
    "10 stereo decks": "decks 10 2 steady",
    "10 mono strokes, a locate": "strokes 10 1 locate",
    "10 stereo strokes, a locate": "strokes 10 2 locate",
}

# The VFP is not pipelined, so each instruction costs its whole time: here the longest that the
# Cortex-A8's manual gives, for single and for double precision.
VFP_CYCLES = {
    "vadd": (10, 10), "vsub": (10, 10), "vmul": (12, 17), "vnmul": (12, 17),
    "vmla": (21, 26), "vmls": (21, 26), "vnmla": (21, 26), "vnmls": (21, 26),
    "vdiv": (37, 65), "vsqrt": (33, 60), "vcvt": (9, 9), "vcmp": (7, 7),
    "vabs": (4, 4), "vneg": (4, 4), "vmov": (4, 4),
}
# Whatever hands a result from the floating-point unit back to the core stalls it.
TRANSFER_CYCLES = 20
# NEON takes two cycles over four floats, and its results come late; the rest issue one a cycle.
NEON_CYCLES = 3
# On average: a branch that is mispredicted costs 13.
BRANCH_CYCLES = 2
CORE_REGISTER = re.compile(r"(r\d+|sb|sl|fp|ip|lr|apsr_nzcv)\b", re.IGNORECASE)
BRANCH = re.compile(r"(b|bl|bx|blx|cbz|cbnz)(eq|ne|hs|lo|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)?(\.w)?$")
INSTRUCTION = re.compile(r"0x([0-9a-f]+):  (?:[0-9a-f]{4,8} )+ +(\S+) *(.*)")


class Cost(NamedTuple):
    kind: str
    cycles: int


def cost_of(mnemonic: str, operands: str) -> Cost:
    if not mnemonic.startswith("v"):
        return Cost("other", BRANCH_CYCLES if BRANCH.match(mnemonic) else 1)
    if mnemonic.startswith(("vmov", "vmrs")) and CORE_REGISTER.match(operands):
        return Cost("transfer", TRANSFER_CYCLES)
    if mnemonic.startswith(("vld", "vst", "vpush", "vpop")):
        return Cost("other", 1 + operands.count(",") // 2)
    double = ".f64" in mnemonic
    stem = next((stem for stem in VFP_CYCLES if mnemonic.startswith(stem)), None)
    if stem is None or not (double or operands.startswith("s")):
        return Cost("neon", NEON_CYCLES)
    kind = "division" if stem in ("vdiv", "vsqrt") else "double" if double else "single"
    return Cost(kind, VFP_CYCLES[stem][double])


def blocks_in(log: Iterable[str]) -> Iterator[Counter[str]]:
    """For each block of audio: instructions by kind, all cycles, and cycles by function."""
    costs: dict[str, Counter[str]] = {}
    translating: Counter[str] = Counter()
    runs: Counter[tuple[str, str]] | None = None
    for line in log:
        if line.startswith("Trace"):
            _, _, code, _, *names = line.split()
            if translating:
                costs[code], translating = translating, Counter()
            if names == ["mark"]:
                if runs:
                    yield total_of(runs, costs)
                runs = Counter()
            elif runs is not None:
                runs[code, "".join(names)] += 1
        elif match := INSTRUCTION.match(line):
            cost = cost_of(match[2], match[3])
            translating.update({"all": 1, cost.kind: 1, "cycles": cost.cycles})


def total_of(runs: Counter[tuple[str, str]], costs: dict[str, Counter[str]]) -> Counter[str]:
    total: Counter[str] = Counter()
    for (code, function), times in runs.items():
        total.update({key: count * times for key, count in costs[code].items()})
        total[f"in {function}"] += costs[code]["cycles"] * times
    return total


def measure(program: str, case: str) -> list[Counter[str]]:
    command = ["qemu-arm", "-cpu", "cortex-a8", "-d", "in_asm,exec,nochain", program, *case.split()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as qemu:
        blocks = list(blocks_in(qemu.stderr or []))
    if qemu.returncode != 0 or not blocks or not all(block["all"] for block in blocks):
        raise SystemExit(f"`{' '.join(command)}` was silent, or qemu could not disassemble it")
    return blocks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--profile", metavar="CASE", help="show where one case's cycles go")
    arguments = parser.parse_args()
    kinds = ["all", "neon", "single", "double", "division", "transfer", "cycles"]
    print("Instructions and estimated cycles a frame, and the share of a 1 GHz core at 44.1 kHz")
    print(f"{'':28}" + "".join(f"{kind:>9}" for kind in kinds) + "     mean  worst block")
    for name, case in CASES.items():
        if arguments.profile not in (None, name):
            continue
        blocks = measure(arguments.program, case)
        total: Counter[str] = sum(blocks, Counter())
        frames = len(blocks) * BLOCK_FRAMES
        worst = max(blocks, key=lambda block: block["cycles"])
        print(f"{name:28}" + "".join(f"{total[kind] / frames:9.1f}" for kind in kinds)
              + f"{total['cycles'] / frames / CYCLES_A_FRAME:9.1%}"
              + f"{worst['cycles'] / BLOCK_FRAMES / CYCLES_A_FRAME:13.0%}", flush=True)
        if arguments.profile:
            for key, cycles in total.most_common(25):
                if key.startswith("in "):
                    print(f"{cycles / frames:9.1f} {worst[key] / BLOCK_FRAMES:9.1f} {key}")


if __name__ == "__main__":
    main()
