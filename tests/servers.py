"""What the service leans on, for tests: scratch databases, a private Redis, a breakable link."""

import os
import shutil
import signal
import socket
import subprocess
import threading
import time
import uuid
from contextlib import contextmanager, suppress

import psycopg
import pytest
import redis
from sqlalchemy import make_url

# A server on which the tests may create and drop databases of their own.
POSTGRES_URL = os.environ.get("TEST_POSTGRES_URL", "postgresql://127.0.0.1:5432/postgres")
PATIENCE_S = 120


def wait_for(condition, what, timeout_s=PATIENCE_S):
    """Give the condition's first true value."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited {timeout_s} s for {what}"
        time.sleep(0.1)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def _missing(reason):
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(f"{reason}, and CI may not skip", pytrace=False)
    pytest.skip(reason)


@contextmanager
def scratch_database(kind, folder):
    """The URL of an empty "sqlite" or "postgres" database, which is dropped afterwards."""
    if kind == "sqlite":
        yield f"sqlite:///{folder / 'feederprice.db'}"
        return
    name = f"feederprice_test_{uuid.uuid4().hex}"
    try:
        admin = psycopg.connect(POSTGRES_URL, autocommit=True, connect_timeout=10)
        admin.execute(f"CREATE DATABASE {name}")
    except psycopg.Error as error:
        _missing(f"No PostgreSQL to make a database on (set TEST_POSTGRES_URL): {error}")
    with admin:
        try:
            yield make_url(POSTGRES_URL).set(database=name).render_as_string(hide_password=False)
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


class PrivateRedis:
    """Keeps nothing on disk, so it always starts empty."""

    def __init__(self, folder, *options):
        if shutil.which("redis-server") is None:
            _missing("redis-server is not on the PATH")
        self._folder, self._options = folder, options
        self._port = free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"
        self.client = redis.Redis.from_url(self.url, socket_timeout=5)
        self.start()

    def start(self):
        address = ["--bind", "127.0.0.1", "--port", str(self._port)]
        self._process = subprocess.Popen(
            ["redis-server", *address, "--save", "", *self._options],
            cwd=self._folder,
            stdout=subprocess.DEVNULL,
        )
        wait_for(self._answers, "Redis to start")

    def freeze(self):
        self._process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self._process.send_signal(signal.SIGCONT)

    def close(self):
        self._process.kill()
        self._process.wait()
        self.client.close()

    def _answers(self):
        assert self._process.poll() is None, "redis-server exited"
        with suppress(redis.ConnectionError):
            return self.client.ping()


class DatabaseLink:
    """A TCP proxy to PostgreSQL, so that a test can take the database away without stopping it."""

    def __init__(self, database_url):
        url = make_url(database_url)
        self._server = (url.host or "127.0.0.1", url.port or 5432)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = set()
        self._is_cut = False
        self._tripwire = None
        self._flowing = threading.Event()
        self._flowing.set()
        # Unencrypted, so that cut_at can read the statements.
        self.url = url.set(
            host="127.0.0.1", port=self._listener.getsockname()[1], query={"sslmode": "disable"}
        ).render_as_string(hide_password=False)
        threading.Thread(target=self._accept, daemon=True).start()

    @property
    def is_cut(self):
        return self._is_cut

    def cut(self):
        """Drop every connection, and each new one."""
        self._is_cut = True
        _hang_up(*self._sockets)

    def cut_at(self, statement):
        """Cut when a client next sends these bytes."""
        self._tripwire = statement

    def freeze(self):
        """Keep every connection open, and pass nothing on."""
        self._flowing.clear()

    def restore(self):
        self._is_cut = False
        self._flowing.set()

    def close(self):
        _hang_up(self._listener)
        self._listener.close()
        self.cut()
        self._flowing.set()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                threading.Thread(target=self._join, args=[client], daemon=True).start()

    def _join(self, client):
        with client, socket.create_connection(self._server) as server:
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._sockets.add(client)
            if not self._is_cut:
                answers = threading.Thread(target=self._pass_on, args=[server, client], daemon=True)
                answers.start()
                self._pass_on(client, server)
                answers.join()
            self._sockets.discard(client)

    def _pass_on(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if self._tripwire and self._tripwire in data:
                    self._tripwire = None
                    self.cut()
                    break
                self._flowing.wait()
                target.sendall(data)
        _hang_up(source, target)


def _hang_up(*sockets):
    for end in sockets:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
