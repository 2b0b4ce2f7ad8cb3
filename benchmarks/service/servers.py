"""A PostgreSQL and a Redis of the benchmark's own, on free loopback ports."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psycopg
import redis

START_WITHIN_S = 120


def wait_until(condition: Callable[[], object], what: str, timeout_s: float) -> None:
    deadline = time.monotonic() + timeout_s
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit(f"Waited {timeout_s:g} s for {what}.")
        time.sleep(0.2)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def private_postgres() -> Iterator[str]:
    """Yield its URL."""
    # PostgreSQL refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    port, initdb = free_port(), _program("initdb")
    url = f"postgresql://feederprice@127.0.0.1:{port}/postgres"

    def answers() -> bool:
        with suppress(psycopg.OperationalError), psycopg.connect(url):
            return True
        return False

    with tempfile.TemporaryDirectory(prefix="feederprice-postgres-") as folder:
        if user:
            shutil.chown(folder, user)
        options: dict[str, Any] = {"user": user, "cwd": folder, "stdout": subprocess.DEVNULL}
        create = ["--username=feederprice", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        subprocess.run([initdb, *create, "--no-sync", "data"], check=True, **options)
        serve = ["-D", "data", "-h", "127.0.0.1", "-p", str(port), "-k", ""]
        postgres = [initdb.with_name("postgres"), *serve]
        with _running(postgres, signal.SIGQUIT, stderr=subprocess.DEVNULL, **options):
            wait_until(answers, "PostgreSQL to start", START_WITHIN_S)
            yield url


@contextmanager
def private_redis(folder: Path) -> Iterator[str]:
    """Yield its URL."""
    port = free_port()
    url = f"redis://127.0.0.1:{port}/0"

    def answers() -> bool:
        with suppress(redis.ConnectionError), redis.Redis.from_url(url) as client:
            return bool(client.ping())
        return False

    command = [_program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with _running(command, signal.SIGKILL, cwd=folder, stdout=subprocess.DEVNULL):
        wait_until(answers, "Redis to start", START_WITHIN_S)
        yield url


@contextmanager
def _running(command: list[Any], stop: signal.Signals, **options: Any) -> Iterator[None]:
    with subprocess.Popen(command, **options) as process:
        try:
            yield
        finally:
            process.send_signal(stop)


def _program(name: str) -> Path:
    # Debian keeps PostgreSQL's server programs off the PATH.
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default="")
    if not found:
        raise SystemExit(f"This benchmark needs {name} on the PATH.")
    return Path(found).parent.resolve() / name
