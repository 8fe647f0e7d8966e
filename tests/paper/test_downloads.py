"""Downloads, from a server on loopback. No published address is ever contacted."""

import gzip
import hashlib
import json
import re
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pandas
import pytest
import yaml

from motiflow import MotiflowError, read_network
from motiflow.paper.inputs.download import download, download_all
from motiflow.paper.inputs.networks import prepare
from motiflow.paper.inputs.plan import FAILURES, Plan, read_settings
from motiflow.stored.network import load_network
from support import ROOT, SHARED, arcs_by_id, needs_shared
from workflows import snakemake, write_config

pytestmark = needs_shared
SETTINGS = read_settings(ROOT / "config/paper.yaml")
NETWORKS, SHA256 = SETTINGS["networks"], SETTINGS["sha256"]
# The reference data lacks a published file of each of these.
CONVERTED = {"openflights", "hprd", "ecoli_reactions"}
WITHOUT_NETWORKS = {"gtries_table1", "promote_times", "promote_thresholds", "promote_baselines"}


class Handler(SimpleHTTPRequestHandler):
    """Answers with the server's `faults` first: a status, or "cut" for half a file."""

    def do_GET(self):
        self.server.requests.append(self.path)
        fault = self.server.faults.pop(0) if self.server.faults else None
        if fault == "cut":
            self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Length: 8\r\n\r\nhalf")
        elif fault:
            self.send_error(fault)
        else:
            super().do_GET()

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """The files of the reference data that have a recorded SHA-256, under their published names."""
    folder, name_of = tmp_path_factory.mktemp("published"), {v: k for k, v in SHA256.items()}
    for path in (SHARED / "files").iterdir():
        if name := name_of.get(hashlib.sha256(path.read_bytes()).hexdigest()):
            shutil.copyfile(path, folder / name)
    return folder


@pytest.fixture
def server(published, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=published)) as served:
        served.faults, served.requests = [], []
        served.url = f"http://127.0.0.1:{served.server_port}"
        threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
        yield served
        served.shutdown()


def labels_by_id(network):
    return dict(network.vertices()[["id", "label"]].to_numpy())


def clean_network(name):
    tables = sorted((SHARED / "networks" / name).glob("*.tsv"))
    return read_network(*tables, directed=NETWORKS[name]["directed"], **NETWORKS[name]["columns"])


def prepared(name, files, folder, **changes):
    prepare(NETWORKS[name] | changes, files, folder / "network", downloaded=True)
    return load_network(folder / "network")


def test_every_file_is_pinned_by_commit_and_checksum():
    sources = [network["download"] for network in NETWORKS.values()]
    addresses = {
        each[key] for each in sources for key in ("edges", "nodes", "extra") if key in each
    }
    pinned = r"https://raw\.githubusercontent\.com/[^/]+/[^/]+/[0-9a-f]{40}/.+"
    assert all(re.fullmatch(pinned, address) for address in addresses)
    assert sorted(address.rpartition("/")[2] for address in addresses) == sorted(SHA256)


def test_the_downloads_give_the_networks_of_the_clean_tables(server, tmp_path):
    plan = Plan(SETTINGS, "full", None, server.url, may_download=True, downloads=tmp_path)
    download_all(plan.to_download(), tmp_path / FAILURES, attempts=1, pause=0)
    assert set(plan.lacking()) == CONVERTED
    assert f"{server.url}/HPRD.graph is gone" in plan.why_lacking("hprd")
    for name in NETWORKS.keys() - CONVERTED:
        assert prepared(name, plan.files(name), tmp_path).checksum == clean_network(name).checksum
    (tmp_path / "dolphins.net").write_text("damaged")
    assert set(plan.to_download()) == {
        "dolphins.net",
        *json.loads((tmp_path / FAILURES).read_text()),
    }


def test_airports_get_their_continents_and_routes_their_kinds(published, tmp_path):
    clean = clean_network("openflights")
    rows = (published / "node-table-airport.csv").read_text(encoding="utf-8").splitlines()
    without_row = set(clean.ids) - {row.split(",")[1] for row in rows}
    route = next(arc for arc in arcs_by_id(clean) if set(arc) <= without_row)
    (tmp_path / "airports.dat").write_text("".join(f'{end},"A, B","C","Fiji"\n' for end in route))
    files = [published / "openflights.txt", published / "node-table-airport.csv"]
    network = prepared("openflights", [*files, tmp_path / "airports.dat"], tmp_path)
    changed = dict.fromkeys(without_row, "unknown") | dict.fromkeys(route, "Oceania")
    assert labels_by_id(network) == labels_by_id(clean) | changed
    unknown = {arc: "unknown" for arc in arcs_by_id(clean) if set(arc) & without_row}
    domestic = dict.fromkeys([route, route[::-1]], "domestic")
    assert arcs_by_id(network) == arcs_by_id(clean) | unknown | domestic


def test_records_of_vertices_and_edges_are_read(tmp_path):
    (tmp_path / "x.graph").write_text("t 3 2\nv 0 7 1\nv 1 7 2\nv 2 9 1\ne 0 1\ne 1 2\n")
    network = prepared("hprd", [tmp_path / "x.graph"], tmp_path, vertices=3, edges=2)
    assert labels_by_id(network) == {"0": "7", "1": "7", "2": "9"}
    assert {"".join(sorted(arc)) for arc in arcs_by_id(network)} == {"01", "12"}


def test_a_log_of_votes_keeps_the_last_sign_of_each_pair(tmp_path):
    log = "U\ta\tAnn\nV\t1\tb\tt\nV\t0\td\tt\nV\t1\tc\tt\nU\tb\tBob\nV\t-1\ta\tt\n"
    (tmp_path / "log.gz").write_bytes(gzip.compress(log.encode()))
    changes = {"download": {"convert": "votes"}, "vertices": 3, "edges": 2}
    arcs = arcs_by_id(prepared("wiki_elections", [tmp_path / "log.gz"], tmp_path, **changes))
    assert (arcs["a", "b"], arcs["a", "c"]) == ("-1", "1")


def test_a_table_of_airports_may_lack_continents(tmp_path):
    files = [tmp_path / "routes.txt", tmp_path / "airports.txt"]
    files[0].write_text("1 2 1\n2 3 1\n")
    files[1].write_text('"Airport ID" "Country"\n1 "New Zealand"\n2 "New Zealand"\n3 "Fiji"\n')
    arcs = arcs_by_id(prepared("openflights", files, tmp_path, vertices=3, edges=2))
    assert (arcs["1", "2"], arcs["2", "3"]) == ("domestic", "international")


def reaction(name, numbers, used, made, reversible="false"):
    links = "".join(f'<li resource="org/ec-code/{number}"/>' for number in numbers.split())
    used, made = (f'<speciesReference species="M_{species}"/>' for species in (used, made))
    return (
        f'<reaction id="R_{name}" reversible="{reversible}">{links}<listOfReactants>{used}'
        f"</listOfReactants><listOfProducts>{made}</listOfProducts></reaction>"
    )


def test_reactions_are_joined_through_rare_compounds(tmp_path):
    reactions = [
        reaction("A", "1.-.-.- 1.2.3.4", "x_c", "y_c"),
        reaction("B", "2.1.1.-", "y_c", "h2o_c"),
        reaction("C", "3.1.1.1", "z_c", "y_c", reversible="true"),
        reaction("D", "3.1.1.1", "x_c", "w_c"),
        reaction("E", "3.1.1.1", "y_p", "v_c"),
        reaction("F", "", "y_c", "x_c"),
        *(reaction(f"W{n}", "4.1.1.1", f"h2o_{'cp'[n % 2]}", f"u{n}_c") for n in range(20)),
    ]
    model = tmp_path / "model.xml.gz"
    model.write_bytes(gzip.compress(f"<sbml>{''.join(reactions)}</sbml>".encode()))
    network = prepared("ecoli_reactions", [model], tmp_path, vertices=25, edges=3)
    assert {"".join(sorted(arc)) for arc in arcs_by_id(network)} == {"AB", "AC", "BC"}
    assert labels_by_id(network).items() >= {"A": "1.2.3", "B": "2.1.1"}.items()


def fetch_circuit(server, out, attempts, sha256=SHA256["s420_st.txt"]):
    download(f"{server.url}/s420_st.txt", sha256, out, attempts=attempts, pause=0)


def test_passing_faults_are_retried(server, published, tmp_path):
    server.faults = [503, "cut"]
    fetch_circuit(server, tmp_path / "file", attempts=3)
    assert (tmp_path / "file").read_bytes() == (published / "s420_st.txt").read_bytes()
    assert len(server.requests) == 3


def test_a_lasting_fault_leaves_no_file(server, tmp_path):
    server.faults = ["cut"] * 5
    with pytest.raises(MotiflowError, match="in 2 attempts"):
        fetch_circuit(server, tmp_path / "file", attempts=2)
    assert (len(server.requests), list(tmp_path.iterdir())) == (2, [])


def test_a_file_with_another_checksum_is_not_kept(server, tmp_path):
    with pytest.raises(MotiflowError, match=f"its SHA-256 is {SHA256['s420_st.txt']}"):
        fetch_circuit(server, tmp_path / "file", attempts=2, sha256="0" * 64)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("address", ["http://[/x", "x.txt"])
def test_a_malformed_address_is_a_failure_like_any_other(address, tmp_path):
    download_all({"x": (address, None)}, tmp_path / FAILURES, attempts=1, pause=0)
    assert address in json.loads((tmp_path / FAILURES).read_text())["x"]


def test_other_counts_are_refused(published, tmp_path):
    with pytest.raises(MotiflowError, match="399 edges, where 252 and 398 are expected"):
        prepared("circuit_s420", [published / "s420_st.txt"], tmp_path, edges=398)


def test_a_missing_network_costs_only_its_own_results(server, tmp_path):
    settings = yaml.safe_load((ROOT / "config/paper.yaml").read_text())
    for experiment in settings["quick"].values():
        if "networks" in experiment:
            experiment["networks"] = (
                {"hprd": [3]} if isinstance(experiment["networks"], dict) else ["hprd"]
            )
    settings["quick"]["census_networks"]["networks"] = ["dolphins", "hprd"]
    for name in ("resources", "config"):
        shutil.copytree(ROOT / name, tmp_path / name)
    write_config(tmp_path / "config/paper.yaml", settings)

    def run(*arguments, download="true", **options):
        config = f"paper_mirror={server.url}", "paper_scale=quick", f"paper_download={download}"
        return snakemake(tmp_path, *arguments, "--config", *config, **options)

    offline = run("paper", "--dry-run", download="false")
    assert set(re.findall(r"result=(\w+)", offline)) == WITHOUT_NETWORKS
    table = "results/paper/tables/gtries_table2.parquet"
    assert "HPRD.graph is gone" in run(table)
    assert pandas.read_parquet(tmp_path / table)["network"].tolist() == ["dolphins"]
    assert sorted(server.requests) == ["/HPRD.graph", "/dolphins.net"]
    refusal = run("results/paper/tables/promote_table4.parquet", succeeds=False)
    assert re.search(f"motiflow: error: .*hprd cannot be had. {server.url}/HPRD.graph is", refusal)
    assert server.requests[2:] == ["/HPRD.graph"]
