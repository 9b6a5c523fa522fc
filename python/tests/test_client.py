import datetime
import os
import socket
import subprocess
import sys

import numpy
import pandas
import pytest

import gemel
from conftest import GEMEL, ROOT, TOKEN

NOON = datetime.datetime(2024, 1, 5, 12, tzinfo=datetime.timezone.utc)


@pytest.fixture
def client(url, certificate):
    return gemel.Client(url, token=TOKEN, ca=certificate)


@pytest.fixture
def shop(client, request):
    twin = client.twin(f"shop@{request.node.name} ü?")
    twin.send({"time": NOON, "type": "arrive", "entity": "first"})
    return twin


def test_a_frame_with_gaps_and_a_time_index_means_its_events(shop, client):
    frame = pandas.DataFrame({
        "time": pandas.date_range("2024-01-05 13:01", periods=4, freq="min", tz="Europe/Paris"),
        "type": pandas.Categorical(["arrive", "start", "capacity", "arrive"]),
        "entity": [7, 7, numpy.nan, 8],
        "value": pandas.array([None, None, 3, None], dtype="Int64"),
    }).set_index("time")
    assert shop.send(frame) == gemel.Receipt(4, 5, 0, 0, [])
    shop.send([{"time": numpy.datetime64("2024-01-05T12:05", "ns"), "type": "end", "entity": 7}])
    status = shop.status()
    assert status["time"] == "2024-01-05T12:05:00Z"
    assert status["state"]["tills"] == {"waiting": 2, "in_service": 0}
    assert shop.name in client.twins()


def test_many_events_go_in_several_posts(shop, monkeypatch):
    monkeypatch.setattr("gemel._encoding.BATCH_BYTES", 1000)
    receipt = shop.send({"time": NOON, "type": "arrive", "entity": f"c{i}"} for i in range(50))
    assert (receipt.received, receipt.accepted) == (50, 51)


def test_a_rejection_is_a_warning(shop):
    with pytest.warns(gemel.GemelWarning, match="rejected 1 events.*jump"):
        shop.send({"time": NOON, "type": "jump"})


def test_a_forecast_has_the_poisson_mean(shop):
    forecast = shop.forecast(datetime.timedelta(hours=2), replications=400, draws=True,
                             bands="1h", chance="tills.arrivals>=0")
    assert forecast.at == NOON
    mean = forecast.metrics.loc["tills.arrivals", "mean"]
    assert mean == pytest.approx(60, abs=4 * (60 / 400) ** 0.5)
    assert forecast.draws["tills.arrivals"].mean() == pytest.approx(mean)
    assert list(forecast.bands("tills.arrivals").index.hour) == [13, 14]
    assert list(forecast.chances.values()) == [1]
    assert forecast.inputs.loc["tills.service", "q50"] == pytest.approx(180)
    with pytest.raises(ValueError, match="ask with what_if"):
        forecast.differences


def test_a_plan_can_be_tried_as_a_what_if(shop):
    plan = shop.plan("tills.mean_wait<20s", "2h", period="1h")
    assert plan.met and plan.chance >= 0.9
    assert list(plan.periods.index.hour) == [12, 13]
    assert plan.periods["stations.tills.servers"].sum() == plan.cost
    assert shop.what_if(plan.settings, "2h").differences.loc["tills.mean_wait", "mean"] < 0


def test_a_roster_pays_for_whole_shifts(shop):
    shifts = {"cost_per_hour": 10, "shifts": {"noon": {"start": "12:00", "length": "2h"}}}
    roster = shop.roster("tills.mean_wait<1m", shifts, "2h")
    assert roster.met
    assert roster.cost == 20 * roster.shifts["people"].sum() > 0
    assert len(roster.periods) == 4


def test_without_pandas_a_table_is_a_list(shop, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert shop.forecast().metrics[0]["metric"] == "tills.arrivals"


def test_errors_have_the_servers_words(shop, url, certificate):
    with pytest.raises(gemel.GemelError, match="horizon") as refusal:
        shop.forecast(horizn="1h")
    assert refusal.value.status == 400
    with pytest.raises(gemel.GemelError, match="token"):
        gemel.Client(url, token="wrong", ca=certificate).twins()
    with pytest.raises(gemel.GemelError, match="CERTIFICATE_VERIFY_FAILED"):
        gemel.Client(url, token=TOKEN).twins()
    with pytest.raises(TypeError, match="must be a dict"):
        shop.send("calls.csv")


def test_a_silent_server_is_an_error():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        with pytest.raises(gemel.GemelError, match="no answer") as failure:
            gemel.Client(f"http://127.0.0.1:{silent.getsockname()[1]}", timeout=0.2).twins()
    assert failure.value.status is None


def test_the_example_runs_on_an_installed_copy(url, certificate, tmp_path):
    def run(*command, **variables):
        return subprocess.run(command, cwd=tmp_path, env={**os.environ, **variables}, check=True,
                              stdout=subprocess.PIPE, text=True).stdout

    run("cp", "-r", ROOT / "python", "source")
    run("cp", "source/example.py", ".")
    run(sys.executable, "-m", "pip", "install", "--no-index", "--no-build-isolation",
        "--target", "installed", "./source")
    assert (tmp_path / "installed/gemel/py.typed").exists()
    run(*GEMEL, "simulate", ROOT / "examples/plant.yaml", "--for", "12h", "--log", "calls.csv")
    printed = run(sys.executable, "example.py", "calls.csv", "waits.png", url,
                  PYTHONPATH="installed", GEMEL_TOKEN=TOKEN, SSL_CERT_FILE=str(certificate))
    assert "rejected=0" in printed and "stations.agents.servers" in printed
    assert (tmp_path / "waits.png").read_bytes().startswith(b"\x89PNG")
