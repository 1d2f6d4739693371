"""Imports large Live sets into a real daemon, and prints the time and memory that each takes."""

import gzip
import os
import random
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

POINT_COUNTS = (25_000, 250_000)
RUNS = 5


def write_set(path, points):
    """Recorded automation at its worst: a ramp to a new tempo in every 16th, off the grid."""
    chance = random.Random(1)
    with gzip.open(path, "wt", compresslevel=6) as out:
        out.write('<?xml version="1.0" encoding="UTF-8"?>\n<Ableton Creator="Ableton Live 12">'
                  "<LiveSet><MainTrack><AutomationEnvelopes><Envelopes><AutomationEnvelope>"
                  '<EnvelopeTarget><PointeeId Value="8" /></EnvelopeTarget><Automation><Events>\n'
                  '<FloatEvent Id="0" Time="-63072000" Value="120" />\n')
        for index in range(1, points):
            beat = (index - chance.uniform(0.1, 0.9)) / 4
            out.write(f'\t\t\t\t\t\t\t\t<FloatEvent Id="{index}" Time="{beat}" '
                      f'Value="{chance.uniform(60, 180):.6f}" />\n')
        out.write("</Events></Automation></AutomationEnvelope></Envelopes></AutomationEnvelopes>"
                  '<DeviceChain><Mixer><Tempo><AutomationTarget Id="8" /></Tempo></Mixer>'
                  "</DeviceChain></MainTrack></LiveSet></Ableton>\n")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return str(probe.getsockname()[1])


def measure(command):
    """Wall seconds, CPU seconds and peak MiB."""
    start = time.monotonic()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return time.monotonic() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def cpu_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    user, system = int(fields[11]), int(fields[12])
    return (user + system) / os.sysconf("SC_CLK_TCK")


def wait_until_up(tactus):
    for _ in range(300):
        if subprocess.run([*tactus, "status"], capture_output=True).returncode == 0:
            return
        time.sleep(0.1)
    sys.exit("the daemon did not start")


def report(tactus, daemon, folder):
    print(f"tactus import, until the daemon has replied; median of {RUNS} runs")
    print("  Points   Timing  Wall, ms  CLI CPU, ms  CLI peak, MiB  Daemon CPU, ms")
    for points in POINT_COUNTS:
        path = folder / f"{points}.als"
        write_set(path, points)
        for timing, flags in (("stepped", []), ("smooth", ["--smooth"])):
            runs = []
            for _ in range(RUNS):
                subprocess.run([*tactus, "map", "clear"], check=True)
                before = cpu_seconds(daemon.pid)
                client = measure([*tactus, "import", path, *flags])
                runs.append((*client, cpu_seconds(daemon.pid) - before))
            wall, cpu, peak, served = (sorted(column)[RUNS // 2] for column in zip(*runs))
            print(f"{points:8} {timing:>8} {wall * 1e3:9.0f} {cpu * 1e3:12.0f} {peak:14.0f}"
                  f" {served * 1e3:15.0f}")


def main():
    programs = Path(sys.argv[1])
    port = free_port()
    tactus = [programs / "tactus", "--server", f"127.0.0.1:{port}"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with subprocess.Popen([programs / "tactusd", "--port", port, "--http-port", free_port(),
                               "--state", folder / "state"], stderr=subprocess.DEVNULL) as daemon:
            try:
                wait_until_up(tactus)
                report(tactus, daemon, folder)
            finally:
                daemon.terminate()


if __name__ == "__main__":
    main()
