"""Machines that lack something: unnamed files, threads, a folder for temporary files, or room."""

import functools
import os
import shlex
import signal
import subprocess
from pathlib import Path

import pytest
from support.packing import gzipped
from support.program import PROGRAM
from support.sketch import model

FILLER = "".join(f"#{n}=IFCMATERIAL('{'x' * 999}',$,$);\n" for n in range(2, 3000))
LARGE = model("#1=IFCPIPESEGMENT(@,...);").replace(b"DATA;", b"DATA;" + FILLER.encode())

# Loaded in front of the C library, this takes away what LACKS names.
SHIM = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static int lacks(const char *what) { return strcmp(getenv("LACKS"), what) == 0; }
#define REAL(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))

int openat64(int folder, const char *name, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = va_arg(rest, int);
    if (lacks("O_TMPFILE") && (flags & O_TMPFILE) == O_TMPFILE)
        return errno = EOPNOTSUPP, -1;
    return REAL(openat64)(folder, name, flags, mode);
}

int open64(const char *path, int flags, ...) {
    return lacks(path) ? errno = ENOENT, -1 : REAL(open64)(path, flags);
}

int access(const char *path, int mode) {
    return lacks(path) ? errno = ENOENT, -1 : REAL(access)(path, mode);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *), void *arg) {
    return lacks("threads") ? EAGAIN : REAL(pthread_create)(thread, how, run, arg);
}
"""

pytestmark = pytest.mark.skipif(bool(os.environ.get("SANITIZE")), reason="needs a plain build")


@pytest.fixture(scope="module")
def lacking(tmp_path_factory):
    """Gives the environment for a machine that lacks something."""
    shim = tmp_path_factory.mktemp("shim") / "shim.so"
    compiler = shlex.split(os.environ.get("CC", "cc"))
    command = [*compiler, "-shared", "-fPIC", "-xc", "-", "-ldl", "-o", shim]
    subprocess.run(command, input=SHIM.encode(), check=True)
    return lambda what: {"LD_PRELOAD": str(shim), "LACKS": what}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("what", ["O_TMPFILE", "threads", "/var/tmp"])
def test_a_large_job_works_without(what, lacking):
    data = LARGE.replace(b"DATA;", b"DATA;" + b" " * (17 << 20))  # too much to spool in memory
    job = [PROGRAM, "fix", "-qj4", "-o"]
    subprocess.run([*job, "a.ifc.gz"], input=data, env=lacking(what), check=True)
    subprocess.run([*job, "b.ifc", "a.ifc.gz"], env=lacking(what), check=True)
    assert (sorted(os.listdir()), Path("b.ifc").read_bytes()) == (["a.ifc.gz", "b.ifc"], data)


@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "SIGHUP", "closed pipe", "shrunken input"])
def test_with_no_unnamed_files_an_interrupted_run_leaves_nothing(ending, lacking):
    Path("in.ifc").write_bytes(LARGE)
    Path("out.ifc").write_bytes(b"old")
    # The log is larger than a pipe, so the run waits for it to be read.
    job = [PROGRAM, "set", "IfcMaterial", "Name=new", "--log", "-", "in.ifc", "-o", "out.ifc"]
    number = getattr(signal, ending, signal.SIGINT)
    heeding = functools.partial(signal.signal, number, signal.SIG_DFL)
    options = {"stdout": subprocess.PIPE, "env": lacking("O_TMPFILE"), "preexec_fn": heeding}
    with subprocess.Popen(job, **options) as process:
        assert process.stdout.read(1)
        assert len(list(Path().glob(".ifcsift-*"))) == 1
        if ending == "closed pipe":
            process.stdout.close()
        elif ending == "shrunken input":
            os.truncate("in.ifc", 0)
            process.stdout.read()
        else:
            process.send_signal(number)
        process.wait()
    wanted = {"closed pipe": -signal.SIGPIPE, "shrunken input": 2}.get(ending, -number)
    assert process.returncode == wanted
    assert (sorted(os.listdir()), Path("out.ifc").read_bytes()) == (["in.ifc", "out.ifc"], b"old")


def test_too_little_address_space_is_named():
    Path("m.ifc").write_bytes(LARGE.replace(b"DATA;", b"DATA;" + FILLER.encode() * 20))
    result = subprocess.run(
        ["sh", "-c", 'ulimit -v 50000; "$0" fix m.ifc', PROGRAM], stderr=subprocess.PIPE
    )
    assert (result.returncode, b"ulimit -v" in result.stderr) == (2, True)


@pytest.mark.parametrize("limit", ["-n 8", "-s 512", "-v 65536"])
def test_a_low_limit_is_enough(limit):
    Path("m.ifc").write_bytes(gzipped(LARGE))
    script = f'ulimit {limit}; "$0" fix -qj4 m.ifc -o a.ifczip && "$0" fix -q a.ifczip'
    assert subprocess.check_output(["sh", "-c", script, PROGRAM]) == LARGE
