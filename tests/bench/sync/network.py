"""Two hosts and the link between them, each in a network namespace of its own."""

import subprocess
import time
from pathlib import Path

ADDRESS = {"a": "192.0.2.1", "b": "192.0.2.2"}
MAC = {"a": "02:00:00:00:00:01", "b": "02:00:00:00:00:02"}
BAD_DELAY_MS = "5+4"
BAD_LOSS_PERCENT = 5


def isolate():
    """Keeps the namespaces' names out of the machine's own /run. Needs a mount namespace."""
    subprocess.run(["mount", "-t", "tmpfs", "tmpfs", "/run"], check=True)


class Network:
    """Host a leads and host b follows. A switch, sw, stands between them."""

    def __init__(self, name, bad, folder: Path):
        self.name = name
        self.folder = folder
        self.processes = []
        for host in ("sw", "a", "b"):
            subprocess.run(["ip", "netns", "add", f"{name}-{host}"], check=True)
        for bridge in ("bra", "brb"):
            self.run("sw", f"ip link add {bridge} up type bridge mcast_snooping 0")
        self.add_host("a", "b", "bra")
        self.add_host("b", "a", "brb" if bad else "bra")
        if bad:
            self.join_with_delay()
            self.drop(BAD_LOSS_PERCENT)

    def command(self, host, words):
        return ["ip", "netns", "exec", f"{self.name}-{host}", *map(str, words)]

    def run(self, host, line):
        subprocess.run(self.command(host, line.split()), check=True)

    def start(self, host, words, **streams):
        log = open(self.folder / f"{self.name}.log", "a")
        streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log, **streams}
        self.processes.append(subprocess.Popen(self.command(host, words), **streams))
        return self.processes[-1]

    def add_host(self, host, other, bridge):
        self.run("sw", f"ip link add v{host} type veth peer name eth0 netns {self.name}-{host}")
        self.run("sw", f"ip link set v{host} master {bridge} up")
        self.run(host, f"ip link set eth0 address {MAC[host]} up")
        self.run(host, "ip link set lo up")
        self.run(host, f"ip address add {ADDRESS[host]}/24 dev eth0")
        self.run(host, f"ip neighbour add {ADDRESS[other]} lladdr {MAC[other]} dev eth0")
        self.run(host, "ip route add 224.0.0.0/4 dev eth0")
        self.run(host, "nft add table ip faults")
        self.run(host, "nft add chain ip faults input { type filter hook input priority 0 ; }")

    def join_with_delay(self):
        for tap, bridge in (("ta", "bra"), ("tb", "brb")):
            self.run("sw", f"ip tuntap add {tap} mode tap")
            self.run("sw", f"ip link set {tap} master {bridge} up")
        hub = self.folder / f"{self.name}.hub"
        # Both end when their standard input does.
        self.start("sw", ["vde_switch", "--hub", "--tap", "ta", "--sock", hub],
                   stdin=subprocess.PIPE)
        wait_for(lambda: (hub / "ctl").exists(), "vde_switch")
        self.start("sw", ["wirefilter", "-v", f"{hub}:tap://tb", "-d", BAD_DELAY_MS],
                   stdin=subprocess.PIPE)

    def drop(self, percent):
        """Loses this share of the packets, each way, from now on."""
        chance = f"numgen random mod 100 < {percent}" if percent < 100 else ""
        for host in ADDRESS:
            self.run(host, f"nft add rule ip faults input iifname eth0 {chance} drop")

    def stop(self):
        for process in reversed(self.processes):
            process.kill()
            process.wait()


def wait_for(condition, what, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit(f"{what} did not start.")
        time.sleep(0.05)
