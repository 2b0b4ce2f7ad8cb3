import gzip
import io
import tarfile

import pytest

from models.problem.prepare import read_request
from tests.app.api.harness import api_client, detail_of, faults_of, post_job
from tests.app.formats.files import hourly
from tests.app.request_files import HISTORY, MATPOWER_CASE, weather_table
from tests.cases import small_request

WEATHER = "/v1/weather?timezone=Europe/Amsterdam"


def uploaded(client, path, **options):
    response = client.post(path, **options)
    assert response.status_code == 201, response.text
    assert response.headers["Location"] == f"{path.partition('?')[0]}/{response.json()['id']}"
    assert response.json()["summary"]["format"]
    return response.json()["id"], client.get(response.headers["Location"]).json()


@pytest.mark.parametrize(
    "sent",
    [
        {"content": weather_table()},
        {
            "content": gzip.compress(weather_table().encode()),
            "headers": {"Content-Encoding": "gzip"},
        },
        {
            "files": [
                ("files", ("early.csv", weather_table(slice(24)))),
                ("any name", ("../late.csv", weather_table(slice(24, None)))),
            ]
        },
    ],
    ids=["raw", "gzip", "multipart"],
)
def test_weather_comes_back_in_request_form(client, sent):
    _, series = uploaded(client, WEATHER, **sent)
    assert series["temperature_c"] == HISTORY["temperature_c"]
    assert series["time"][0].startswith("2026-01-12T00:00")


def test_a_job_names_uploads_overrides_fields_and_outlives_them(client):
    weather_id, _ = uploaded(client, WEATHER, content=weather_table())
    network_id, _ = uploaded(client, "/v1/networks?frequency_hz=60", content=MATPOWER_CASE)
    request = small_request(
        weather={"history": {"id": weather_id}},
        network={"id": network_id, "source_voltage_pu": 1.03},
    )
    once = {"Idempotency-Key": "with uploads"}
    job = post_job(client, request, headers=once)
    assert client.get(f"/v1/networks/{network_id}").json()["source_voltage_pu"] == 1

    assert client.delete(f"/v1/networks/{network_id}").status_code == 204
    faults_of(client.get(f"/v1/networks/{network_id}"), 404)
    resolved = client.get(job["links"]["request"]).json()
    assert resolved["network"]["source_voltage_pu"] == 1.03
    assert [line["r_ohm"] for line in resolved["network"]["lines"]] == pytest.approx([2, 4, 3])
    assert resolved["weather"]["history"]["precipitation_mm"] == HISTORY["precipitation_mm"]
    assert post_job(client, request, headers=once)["id"] == job["id"]


def test_an_unknown_id_is_one_fault_among_the_others(client):
    weather_id, _ = uploaded(client, WEATHER, content=weather_table())
    request = small_request(network={"id": weather_id}, costs={"loss_factor": 5})
    faults = faults_of(client.post("/v1/jobs", json=request), 422)
    assert [pointer for pointer, _ in faults] == ["/network", "/costs/loss_factor"]


def test_options_come_from_the_query(client):
    query = "&temperature_column=a&temperature_unit=F&precipitation_column=b&precipitation_unit=mm"
    _, series = uploaded(client, WEATHER + query, content=weather_table(header="time,a,b"))
    assert series["temperature_c"][3] == pytest.approx((3 - 32) / 1.8, abs=0.01)


@pytest.mark.parametrize(
    "path", ["/v1/weather?timezone=Mars", "/v1/weather?zone=UTC", "/v1/networks?frequency_hz=-1"]
)
def test_a_bad_option_is_refused_by_name(client, path):
    name = path.partition("?")[2].partition("=")[0]
    assert name in detail_of(client.post(path, content=b"unread"), 422)


@pytest.mark.parametrize("path", [WEATHER, "/v1/networks"])
@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02", b"Dear colleague,\n", b"[" * 99])
def test_an_unreadable_file_is_the_callers_fault(client, path, content):
    assert faults_of(client.post(path, content=content), 422)


def test_a_file_flattened_by_curl_gets_the_cure(client):
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    response = client.post(WEATHER, content=weather_table().replace("\n", ""), headers=headers)
    assert "--data-binary" in faults_of(response, 422)[-1][1]


def test_an_option_sent_as_a_form_field_is_not_ignored(client):
    response = client.post(WEATHER, files={"f": weather_table().encode()}, data={"stamp": "end"})
    assert "'stamp'" in detail_of(response, 422)


def test_a_cut_off_multipart_body_stores_nothing(client):
    files = [("f", ("a.csv", weather_table(slice(24)))), ("f", ("b.csv", weather_table()))]
    whole = client.build_request("POST", WEATHER, files=files)
    for content_type in (whole.headers["Content-Type"], "multipart/form-data"):
        headers = {"Content-Type": content_type}
        response = client.post(WEATHER, content=whole.read()[:-200], headers=headers)
        assert "multipart" in detail_of(response, 400)


def test_uploads_are_listed_by_kind_newest_first(client):
    made = [client.post("/v1/networks", json=small_request()["network"]).json() for _ in range(3)]
    client.store.uploads.create("bob", "network", {}, {}, [])
    first = client.get("/v1/networks?limit=2").json()
    assert first["items"] + client.get(first["next"]).json()["items"][:1] == made[::-1]
    assert made[0]["id"] not in client.get("/v1/weather").text
    faults_of(client.get("/v1/weather?cursor=x"), 422)


@pytest.mark.parametrize(
    "name",
    ["caf\udce9.csv", "line\nbreak.csv", "x" * 100_000, "../nul\0.csv"],
    ids=["latin-1", "break", "long", "nul"],
)
def test_a_tar_member_may_have_any_name(client, name):
    def packed(text):
        archive, entry = io.BytesIO(), tarfile.TarInfo(name)
        entry.size = len(text)
        with tarfile.open(fileobj=archive, mode="w") as tar:
            tar.addfile(entry, io.BytesIO(text.encode()))
        return client.post("/v1/weather?timezone=UTC", content=archive.getvalue())

    rows = "".join(f"2026-01-12T{hour:02}:00,3.5,0\n" for hour in range(24))
    assert packed(f"time,temperature_c,precipitation_mm\n{rows}").status_code == 201
    assert client.get("/v1/weather").status_code == 200
    assert all(len(detail) < 1000 for _, detail in faults_of(packed("nothing"), 422))


def test_a_key_whose_storage_is_full_is_told_what_to_do(tmp_path):
    with api_client(tmp_path, max_stored_mb=0.0001) as client:
        for route, body in (("jobs", small_request()), ("networks", small_request()["network"])):
            ((_, detail),) = faults_of(client.post(f"/v1/{route}", json=body), 413)
            assert "Delete some" in detail and "FEEDERPRICE_MAX_STORED_MB" in detail
            assert client.get(f"/v1/{route}").json()["items"] == []


def test_a_weather_upload_takes_a_stated_clock_and_says_what_it_assumed(client):
    table = hourly("time,utc_offset,temp_c,rain_mm", "{start},0,{celsius},{mm}")
    _, series = uploaded(client, WEATHER, content=table)
    assert (series["time"][0], series["temperature_c"][0]) == ("2025-07-14T02:00+02:00", 10)
    upload = client.post(WEATHER, content=weather_table()).json()
    clock = upload["summary"]["assumed"][0]
    assert "read as Europe/Amsterdam time" in clock
    job = post_job(client, small_request(weather={"history": {"id": upload["id"]}}))
    _, problem = read_request(client.get(job["links"]["request"]).json())
    assert f"Weather history: {clock}" in problem.warnings
