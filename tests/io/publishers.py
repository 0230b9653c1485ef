"""A loopback server that answers in the formats of CBS, cartomap and RIVM, for a synthetic country."""

import itertools
import json
import re
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from tests.io.files import geojson, square

TOWNS = {"GM0003": 1000, "GM0014": 3000, "GM0856": 4500}
PAGE = 10


def _map(**areas):
    """Each area is (name, left, side)."""
    about = [{"statcode": code, "statnaam": name} for code, (name, *_) in areas.items()]
    return geojson(about, [square(left, 0, side) for _, left, side in areas.values()])


_TOWNS = _map(GM0003=("Aton", 0, 1), GM0014=("Beeton", 1, 1), GM0856=("Ceeton", 2, 1))
_REGIONS = ["NL01  ", "PV20  ", *TOWNS, "GM0007"]
FILES = {
    "/maps/gemeente_2018.geojson": _TOWNS,
    "/maps/gemeente_2023.geojson": _map(GM1979=("Merged", 0, 2.01), GM0856=("Ceeton", 2.01, 1)),
    "/maps/provincie_2018.geojson": _map(PV20=("West", 0, 2.1), PV21=("East", 2.1, 1)),
    "/maps/veiligheidsregio_2018.geojson": _map(VR01=("Coast", 0, 1), VR02=("Inland", 1, 2)),
    "/rivm/COVID-19_aantallen_gemeente_per_dag_tm_03102021.csv": (
        "Version;Date_of_report;Date_of_publication;Municipality_code;Province;ROAZ_region;Total_reported;Deceased\n"
        + "".join(
            f"7;2023-01-03 10:00:00;2020-03-0{day};{code};West;{zone};{count};0\n"
            for day in (1, 2)
            for code, zone, count in (("GM1979", "a", 3), ("GM1979", "b", 5), ("GM0856", "a", 1), ("", "a", 2))
        )
    ),
}
TABLES = {
    "83628NED": [
        {"WoonregioS": home, "WerkregioS": work, "Perioden": period, "BanenVanWerknemers_1": jobs}
        for period, home, work in itertools.product(("2017MM12", "2018MM12"), _REGIONS, _REGIONS)
        for jobs in [None if "GM0007" in (home, work) else 0.3 if home < work and period == "2018MM12" else 0.1]
    ],
    "37259eng": [
        {"Sex": sex, "Regions": area, "Periods": period, "PopulationOn1January_1": people}
        for sex, period, area in itertools.product(("T001038", "3000   "), ("2018JJ00", "2019JJ00"), _REGIONS)
        for people in [TOWNS.get(area) if (sex, period) == ("T001038", "2018JJ00") else 1]
    ],
}


def _fits(row, clause):
    if found := re.fullmatch(r"(\w+) eq '(.*)'", clause):
        return row[found[1]] == found[2]
    found = re.fullmatch(r"substringof\('(.*)',(\w+)\)", clause)
    return found[1] in row[found[2]]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        server.requests.append(self.path)
        fault = server.faults.get(len(server.requests))
        table = re.fullmatch(r"/ODataFeed/odata/(\w+)/TypedDataSet", address.path)
        text = self._page(table[1], address) if table else FILES.get(address.path)
        if fault == "drop":
            return None
        if isinstance(fault, dict):
            self.send_response_only(503)
            for name, value in fault.items():
                self.send_header(name, value)
            return self.end_headers()
        if fault == "empty":
            text = json.dumps({"value": []}) if table else text.splitlines()[0]
        if isinstance(fault, int) or text is None:
            return self.send_error(fault or 404)
        body = b"<html>Maintenance</html>" if fault == "html" else text.encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:20] if fault == "cut" else body)

    def _page(self, table, address):
        query = dict(parse_qsl(address.query))
        rows = [row for row in TABLES[table] if all(_fits(row, part) for part in query["$filter"].split(" and "))]
        skip = int(query.get("$skip", 0))
        page = {
            "value": [{name: row[name] for name in query["$select"].split(",")} for row in rows[skip : skip + PAGE]]
        }
        if skip + PAGE < len(rows):
            page["odata.nextLink"] = f"{self.server.url}{address.path}?{urlencode(query | {'$skip': skip + PAGE})}"
        return json.dumps(page)

    def log_message(self, *_):
        pass


class Publishers(HTTPServer):
    """`faults` maps the number of a request, from 1, to a status, a 503's headers, `cut`, `drop`, `empty` or `html`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url, self.requests, self.faults = f"http://127.0.0.1:{self.server_port}", [], {}
