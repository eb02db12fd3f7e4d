"""Debian's Redmine on loopback, run from a copy in a temporary folder. Installed first if it is missing."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

PACKAGES = ("redmine-sqlite", "redmine", "puma")
INSTALLED = Path("/usr/share/redmine")
STARTUP_SECONDS = 600


def install():
    listed = subprocess.run(
        ["dpkg-query", "-W", "-f=${db:Status-Status} ", *PACKAGES], capture_output=True, text=True
    )
    if listed.stdout.split() == ["installed"] * len(PACKAGES):
        return
    if os.geteuid():
        raise RuntimeError(f"Run this as root once, or install these with apt-get: {' '.join(PACKAGES)}")
    # After a purge, ucf remembers the deleted database.yml and would not write it again.
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive", "UCF_FORCE_CONFFMISS": "1"}
    for command in (["update"], ["install", "--no-install-recommends", *PACKAGES]):
        subprocess.run(
            ["apt-get", "-qq", "-y", "-o", "DPkg::Lock::Timeout=300", *command], env=quiet, check=True
        )


def prepare(root):
    """The package's own database, secret and Gemfile.lock are left behind."""
    shutil.copytree(
        INSTALLED,
        root,
        ignore=shutil.ignore_patterns("instances", "Gemfile.l*", "database.yml"),
        ignore_dangling_symlinks=True,
    )
    instance = root / "instances/default"
    for name in ("config", "files", "log", "public", "tmp"):
        (instance / name).mkdir(parents=True)
    database = json.dumps(
        {"production": {"adapter": "sqlite3", "database": str(instance / "redmine.sqlite3")}}
    )
    for folder in (root, instance):
        (folder / "config/database.yml").write_text(database)
    (instance / "config/secret_key.txt").write_text(secrets.token_hex(32))
    gemfile = root / "Gemfile"
    gemfile.write_text(gemfile.read_text().replace(str(INSTALLED), str(root)) + '\ngem "puma"\n')


@contextmanager
def running(folder, project):
    """Yields the address, each user's API key, and the folder for `run`."""
    install()
    root = folder / "redmine"
    prepare(root)
    (root / "project.json").write_text(json.dumps(project))
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}"
    options = _inside(root)
    subprocess.run(["bundle", "install", "--local", "--quiet"], check=True, **options)
    with subprocess.Popen(["ruby", Path(__file__).with_name("fill.rb"), str(port)], **options) as process:
        try:
            _wait(process, url)
            yield url, json.loads((root / "keys.json").read_text()), root
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()


def run(root, script):
    """What a Ruby script prints, inside the application."""
    command = ["ruby", "-r", "./config/environment", "-e", script]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, **_inside(root)).stdout


def _inside(root):
    environment = {"PATH": "/usr/bin:/bin", "HOME": str(root), "LANG": "C.UTF-8", "TZ": "UTC"}
    return {"cwd": root, "env": environment | {"RAILS_ENV": "production"}}


def _wait(process, url):
    deadline = time.monotonic() + STARTUP_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            httpx.get(f"{url}/login", trust_env=False, timeout=120).raise_for_status()
            return
        time.sleep(0.5)
    raise RuntimeError("Redmine did not start. Its output is above.")
