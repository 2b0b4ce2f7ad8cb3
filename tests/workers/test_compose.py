"""The commands of docker-compose.yml, run as processes. No image is built."""

import re
import subprocess
import sys
from pathlib import Path

import yaml

from tests.service import running_service

ROOT = Path(__file__).parents[2]
COMPOSE = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]


def test_compose_runs_the_three_commands_with_no_default_secret():
    commands = [SERVICES[name]["command"][:2] for name in ("migrate", "api", "worker")]
    assert commands == [["feederprice", name] for name in ("migrate", "serve", "worker")]
    secrets = re.findall(r"\$\{(\w*(?:PASSWORD|KEYS))(..)", COMPOSE)
    assert set(secrets) == {
        (name, ":?") for name in ("POSTGRES_PASSWORD", "REDIS_PASSWORD", "FEEDERPRICE_API_KEYS")
    }
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert re.findall(r"^USER (.+)", (ROOT / "Dockerfile").read_text(), re.M) == ["10001"]


def test_the_health_checks_work_on_a_running_service(tmp_path):
    with running_service("production", tmp_path) as service:

        def healthy(name):
            _, _python, *arguments = SERVICES[name]["healthcheck"]["test"]
            arguments = [
                part.replace(":8000", f":{service.client.base_url.port}") for part in arguments
            ]
            check = subprocess.run(
                [sys.executable, *arguments], env=service.environment, cwd=tmp_path
            )
            return check.returncode == 0

        service.assert_one_whole_result(service.post())
        assert healthy("api")
        assert healthy("worker")
        service.workers[0].terminate()
        service.workers[0].wait()
        assert not healthy("worker")
