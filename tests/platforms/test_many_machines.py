"""The manual's recipe for GNU parallel, on two ssh hosts of which one is cut off mid-run.

The hosts, and the desk that the recipe is typed at, each have their own network, mounts, processes,
accounts and keys. They can reach only each other, and all in them ends with the test.

Where sshd is missing, Debian's openssh-server is installed, which may start the system's own.
"""

import csv
import gzip
import os
import re
import shlex
import shutil
import subprocess
import time
from contextlib import ExitStack

import pytest
from support.installing import need_debian
from support.program import FIXTURES, PROGRAM, ROOT, run

pytestmark = pytest.mark.skipif(os.geteuid() != 0, reason="network namespaces need root")

PATIENCE = 600  # seconds
SYSTEM_PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
SYSTEMS = ["Chilled Water", "Heating"]  # of the bundled model's pipes
MODELS = [f"archive/{year}/block {name}.ifc.gz" for year in (2024, 2025) for name in "abc"]
NO_PIPES = "archive/valves.ifc.gz"


def recipe():
    page = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")
    [block] = [each for each in re.findall(r"(?s)```sh\n(.*?)```", page) if "--sshlogin" in each]
    return block


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.2)


def new_key(path):
    subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", path], check=True)
    return path.with_suffix(".pub").read_text()


class Machine:
    """Its first process only waits for the end of its input, and then takes all others with it."""

    def __init__(self, home):
        self.home = home
        (home / ".ssh").mkdir(parents=True)
        (home / "bin").mkdir()
        # ssh finds the home folder here, and not by $HOME.
        (home / "passwd").write_text(
            f"tester:*:0:0::{home}:/bin/bash\nsshd:*:65534:65534::/run/sshd:/bin/false\n"
        )
        start = (
            "mount --bind passwd /etc/passwd && mount -t tmpfs none /run && mkdir /run/sshd && "
            "echo up && exec cat"
        )
        own = ["--net", "--mount", "--pid", "--mount-proc", "--kill-child"]
        self.first = subprocess.Popen(
            ["unshare", *own, "sh", "-c", start],
            cwd=home,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self.first.stdout.readline() == b"up\n", "namespaces cannot be made here"

    def shut_down(self):
        self.first.communicate()

    def ip(self, words):
        enter = ["nsenter", f"--target={self.first.pid}", "--net"]
        subprocess.run([*enter, "ip", *words.split()], env={"PATH": SYSTEM_PATH}, check=True)

    def start(self, script):
        pid = self.first.pid
        enter = [f"--target={pid}", "--net", "--mount", f"--pid=/proc/{pid}/ns/pid_for_children"]
        return subprocess.Popen(
            ["nsenter", *enter, "bash", "-c", f"cd && {script}"],
            env={"HOME": str(self.home), "PATH": SYSTEM_PATH, "SHELL": "/bin/bash"},
            stdin=subprocess.DEVNULL,
        )

    def succeeds(self, script):
        return self.start(script).wait(PATIENCE) == 0


def add_host(desk, host, number):
    name, address = host.home.name, f"10.0.{number}.2"
    desk.ip(f"link add {name} type veth peer name cable netns {host.first.pid}")
    for machine, device, last in (desk, name, 1), (host, "cable", 2):
        machine.ip(f"address add 10.0.{number}.{last}/24 dev {device}")
        machine.ip(f"link set {device} up")
    shutil.copy(desk.home / ".ssh/id_ed25519.pub", host.home / ".ssh/authorized_keys")
    for file, text in {
        ".ssh/known_hosts": f"{address} {new_key(host.home / 'host_key')}",
        ".ssh/config": f"Host {name}\nHostName {address}\nBatchMode yes\n",
        "machines.txt": f"1/{name}\n",  # one job at a time, however many cores there are
    }.items():
        with (desk.home / file).open("a") as out:
            out.write(text)
    (host.home / "sshd_config").write_text(
        f"ListenAddress {address}\nHostKey {host.home}/host_key\nPidFile none\nStrictModes no\n"
        f"PasswordAuthentication no\nSetEnv PATH={host.home}/bin:{SYSTEM_PATH}\n"
    )
    (host.home / "bin/ifcsift").symlink_to(PROGRAM)
    assert host.succeeds("/usr/sbin/sshd -f ~/sshd_config")
    wait_until(lambda: desk.succeeds(f"ssh -q {name} true"), f"{name} answers")


@pytest.fixture
def machines(tmp_path):
    need_debian(
        "parallel: parallel --version",
        "rsync: rsync --version",
        "iproute2: ip -V",
        "openssh-client: ssh -V",
        "openssh-server: test -x /usr/sbin/sshd",
    )
    with ExitStack() as running:
        made = []
        for name in "desk", "steady", "flaky":
            made.append(Machine(tmp_path / name))
            running.callback(made[-1].shut_down)
        desk, *hosts = made
        new_key(desk.home / ".ssh/id_ed25519")
        for number, host in enumerate(hosts, 1):
            add_host(desk, host, number)
        yield made


def fill_archive(home):
    for number, name in enumerate(MODELS):
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_bytes(gzip.compress(FIXTURES[number % len(FIXTURES)].read_bytes()))
    run("extract", "IfcValve", FIXTURES[0], "-o", home / NO_PIPES)


def stall(host, program, word):
    """Makes a program wait for good, and leave a file `stalled`, when it is given this word."""
    wrapper = host.home / "bin" / program
    real = shutil.which(program, path=f"{wrapper.parent}:{SYSTEM_PATH}")
    real = shlex.quote(os.path.realpath(real))
    wrapper.unlink(missing_ok=True)
    wrapper.write_text(
        f'#!/bin/sh\ncase " $* " in *" {word} "*) touch ~/stalled; sleep {PATIENCE};; esac\n'
        f'exec {real} "$@"\n'
    )
    wrapper.chmod(0o755)


def tables(home):
    return {path: path.stat().st_ino for path in home.glob("archive/**/*.csv")}


@pytest.mark.parametrize(
    "moment", [("ifcsift", "table"), ("rsync", "--sender")], ids=["working", "sending rows"]
)
def test_a_rerun_finishes_what_a_lost_host_left(moment, machines):
    desk, _, flaky = machines
    fill_archive(desk.home)
    stall(flaky, *moment)
    first_run = desk.start(recipe())
    wait_until(
        lambda: (flaky.home / "stalled").exists() or first_run.poll() is not None, "it stalls"
    )
    assert first_run.poll() is None, "the run never reached the second host"
    flaky.ip("link set cable down")
    first_run.wait(PATIENCE)
    early = tables(desk.home)
    assert 0 < len(early) <= len(MODELS)

    desk.start(recipe()).wait(PATIENCE)
    final = tables(desk.home)
    assert set(final) == {desk.home / f"{name}.csv" for name in [*MODELS, NO_PIPES]}
    assert early.items() <= final.items(), "a model that was done was done again"
    rows = [row for path in final for row in csv.DictReader(path.read_text().splitlines())]
    found = sorted((row["file"], row["system.Name"]) for row in rows)
    assert found == [(name, system) for name in MODELS for system in SYSTEMS]
