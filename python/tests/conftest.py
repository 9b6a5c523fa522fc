"""A real server, from the jar that `mvn package` builds."""

import json
import pathlib
import subprocess

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
GEMEL = ["java", "-XX:TieredStopAtLevel=1", "-jar", ROOT / "app/target/gemel.jar"]
TOKEN = "a-token-for-these-tests"
SHOP = """
version: 1
name: shop
sites: any
sources: {buyers: {arrivals: {rate: 30/h}}}
stations: {tills: {servers: 2, service: {exponential: {mean: 3m}}}}
"""


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("gemel")


@pytest.fixture(scope="session")
def certificate(folder):
    subprocess.run(
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out cert.pem "
        "-addext subjectAltName=IP:127.0.0.1".split(), cwd=folder, check=True, capture_output=True)
    return folder / "cert.pem"


@pytest.fixture(scope="session")
def url(folder, certificate):
    (folder / "shop.yaml").write_text(SHOP)
    (folder / "token").write_text(TOKEN)
    options = "--port 0 --kafka-port 0 --json --token-file token --tls-key key.pem".split()
    command = [*GEMEL, "serve", "shop.yaml", ROOT / "examples/desk.yaml", *options,
               "--tls-cert", certificate]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as server:
        try:
            yield json.loads(server.stdout.readline())["url"]
        finally:
            server.terminate()
