"""The guards of a server that the test has started itself."""

import http.client
import json

import pytest

from birdtracks.workbench.server import LARGEST_REQUEST


def post(server, name, data, timeout=60, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", int(server.port), timeout=timeout)
    headers = {"X-Token": server.address.partition("token=")[2]} | headers
    try:
        connection.request(
            "POST", f"/api/{name}", data if isinstance(data, bytes) else json.dumps(data), headers
        )
        response = connection.getresponse()
        body = response.read()
    finally:
        connection.close()
    return json.loads(body) if response.status == 200 else response.status


def test_only_its_own_page_is_answered(serve):
    server = serve()
    assert server.address.startswith("http://127.0.0.1:")
    assert post(server, "start", {})["examples"]
    assert post(server, "start", {}, **{"X-Token": "guess"}) == 403
    assert post(server, "start", {}, Host="example.org") == 403
    assert post(server, "start", {}, Origin="http://example.org") == 403
    assert post(server, "start", b"{") == post(server, "no_such_job", {}) == 400
    assert post(server, "view", b" " * (LARGEST_REQUEST + 1)) == 413


def test_only_the_opened_file_is_touched(serve, tmp_path):
    (tmp_path / "work").mkdir()
    for name in ("secret.bt", "work/other.bt", "work/a.bt"):
        (tmp_path / name).write_text("show 1\n")
    server = serve("work/a.bt")
    assert post(server, "load", {"name": "a.bt"})["text"] == "show 1\n"
    for name in ("../secret.bt", "other.bt", str(tmp_path / "secret.bt")):
        assert "error" in post(server, "load", {"name": name})
        assert "error" in post(server, "save", {"name": name, "text": "", "version": ""})
        assert "error" in post(server, "create", {"name": name, "text": ""})
    assert {path.read_text() for path in tmp_path.rglob("*.bt")} == {"show 1\n"}


def test_a_long_calculation_is_cancelled_with_its_request(serve):
    server = serve()
    indices = ",".join(f"a{n}" for n in range(11))
    assert post(server, "value", {"text": "show g(a,a)"})["text"] == "4"
    long = {
        "text": f"group SO(d); show tr(agamma({indices}),"
        + ",".join(f"gamma(b{n})" for n in range(13))
        + ")"
    }
    with pytest.raises(TimeoutError):
        post(server, "value", long, timeout=0.05)
    assert post(server, "value", {"text": "show 2*g(a,a)"})["text"] == "8"
