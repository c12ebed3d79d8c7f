"""A write is whole or it did not happen, and OUT keeps its permissions."""

import os
import pathlib
import resource
import shutil
import signal
import struct
import subprocess
import tempfile
import time

import numpy as np
import pytest
import tifffile
from astropy.io import fits

from command import XFILTER, files, load, median, picture, refusal, same, save, warning, xfilter
from tiffs import noise

EXTENSIONS = ["tif", "btf", "png", "jpg", "pgm", "pam", "fits", "bmp"]
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="it acts as other users")


def fail_at_every_limit(line, size):
    for limit in {*range(0, size, 311), size - 1}:
        setting = (limit, limit)
        assert "cannot write" in refusal(line, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, setting))  # noqa: B023


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_disk_that_fills_at_any_point(extension):
    save("first.png", noise(np.uint8, 64, 64))
    xfilter(f"median --size 1 first.png a.{extension}")
    xfilter(f"median a.{extension} whole.{extension}")
    fail_at_every_limit(f"median a.{extension} a.{extension}", os.path.getsize(f"whole.{extension}"))


def test_a_disk_that_fills_in_a_later_hdu():
    table = fits.BinTableHDU.from_columns([fits.Column("flux", "E", array=[1, 2, 3])])
    fits.HDUList([fits.PrimaryHDU(noise(np.int16, 64, 64)), table]).writeto("a.fits", checksum=True)
    fail_at_every_limit("median a.fits a.fits", os.path.getsize("a.fits"))


def test_a_disk_that_fills_in_a_sidecar():
    save("in.png", picture())
    save("out.png", picture())
    pathlib.Path("out.png.ovr").write_text("old")
    pathlib.Path("in.prj").write_text("x" * 3000)
    fail_at_every_limit("median in.png out.png", 3000)


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_kill_at_any_time(extension):
    save("first.png", noise(np.uint8, 1500, 1500))
    name = pathlib.Path(f"a.{extension}")
    xfilter(f"median --size 1 first.png {name}")
    xfilter(f"median {name} whole.{extension}")
    old, new = name.read_bytes(), pathlib.Path(f"whole.{extension}").read_bytes()
    for delay in 0, 0.0005, 0.002, 0.008, 0.03:
        name.write_bytes(old)
        count = len(os.listdir())
        process = subprocess.Popen([XFILTER, "median", name, name])
        while len(os.listdir()) == count and process.poll() is None:
            pass
        time.sleep(delay)
        process.kill()
        process.wait()
        assert name.read_bytes() in (old, new)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupt(number):
    tifffile.imwrite("in.tif", noise(np.float32, 5, 500, 500))
    before = files()
    process = subprocess.Popen(
        [XFILTER, "median", "in.tif", "in.tif", "--size", "101", "--method", "sort"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    )
    while len(os.listdir()) == 1 and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(number)
    assert process.communicate(timeout=60)[1] == "xfilter: interrupted; no file was changed\n"
    assert (process.returncode, files()) == (-number, before)


def access_list(user):
    """Linux's form of: user::rw-, user:USER:r--, group::---, mask::r--, other::---."""
    entries = [(1, 6, -1), (2, 4, user), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


def test_an_acl_and_other_attributes_stay():
    save("a.png", picture())
    save("plain.png", picture())
    try:
        os.setxattr("a.png", "system.posix_acl_access", access_list(1234))
        os.setxattr("a.png", "user.origin", b"the lab")
        os.setxattr(".", "system.posix_acl_default", access_list(4321))
    except OSError:
        pytest.skip("this file system has no ACLs")
    for line in "a.png a.png", "plain.png plain.png", "a.png new.png":
        xfilter(f"median {line}")
    assert os.getxattr("a.png", "system.posix_acl_access") == access_list(1234)
    assert os.getxattr("a.png", "user.origin") == b"the lab"
    assert "system.posix_acl_access" not in os.listxattr("plain.png")
    assert os.getxattr("new.png", "system.posix_acl_access") == access_list(4321)


@needs_root
def test_a_shared_file_keeps_its_group():
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777)
        name = f"{folder}/a.png"
        save(name, picture())
        os.chown(name, 1001, 2000)
        os.chmod(name, 0o660)
        xfilter(f"median {name} {name}")
        assert (os.stat(name).st_uid, os.stat(name).st_gid) == (1001, 2000)
        # The other user may not reach the build's folder.
        libraries = subprocess.run(["ldd", XFILTER], capture_output=True, text=True).stdout.split()
        for path in [XFILTER, *(word for word in libraries if word.startswith("/") and "xfilter" in word)]:
            shutil.copy(path, folder)
        member = {"user": 1002, "group": 1002, "extra_groups": [2000], "env": {"LD_LIBRARY_PATH": folder}}
        result = subprocess.run([f"{folder}/xfilter", "median", name, name], capture_output=True, text=True, **member)
        assert result.returncode == 0 and "owner" in result.stderr
        assert (os.stat(name).st_gid, os.stat(name).st_mode & 0o777) == (2000, 0o660)


def test_links_stay_links():
    save("in.png", picture())
    os.mkdir("folder")
    os.symlink("target.png", "folder/second.png")
    os.symlink("folder/second.png", "out.png")
    xfilter("median in.png out.png")
    assert os.path.islink("out.png") and os.path.islink("folder/second.png")
    same(load("folder/target.png"), median(picture()))
    os.link("folder/target.png", "twin.png")
    assert "hard links" in warning("max in.png out.png")
