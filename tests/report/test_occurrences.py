"""What a motif opens to, against a brute force."""

import csv
import itertools
import xml.etree.ElementTree as ElementTree
from collections import Counter, defaultdict

import pandas
import pytest

from motiflow import Pattern, find_motifs, read_network
from motiflow.graph.pattern import reordered
from motiflow.report import page_data
from report.runs import run_stages, saved
from support import induced_subgraphs, make_network, random_network

# With no expected count, every listing has to run to its end.
LIST_ALL = """async () => {
    const classes = new Classes((await unpacked("class-data")).classes);
    const network = await unpacked("network-data");
    return Object.fromEntries(classes.motif.map((motif, row) => {
        const listing = new Listing(network, classes.pattern(row), Infinity);
        while (!listing.complete) listing.advance();
        return [motif, listing.examples(Infinity).map((found) => found.map((v) => network.ids[v]))];
    }));
}"""


def open_first_card(page, state):
    page.select_option("#sort", "count")
    page.wait_for_selector("#matches[aria-busy=false]")
    page.locator("#cards .card").first.press("Enter")
    page.wait_for_selector(f"dialog[data-listing={state}]")
    return page.inner_text("#detail-id")


def cells(page, table):
    return [row.locator("td").all_inner_texts() for row in page.locator(f"{table} tbody tr").all()]


@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"labels": 2, "edge_labels": 2},
        {"directed": True},
        {"directed": True, "labels": 3, "edge_labels": 2},
    ],
)
def test_listings_equal_a_brute_force(open_report, tmp_path, kind):
    network = random_network(5, vertices=10, **kind)
    page = open_report(run_stages(tmp_path, network, sizes=(3, 5), replicates=1))
    expected, subgraph_of = defaultdict(list), {}
    for ids, pattern in itertools.chain(*(induced_subgraphs(network, size) for size in (3, 5))):
        expected[pattern.id].append(sorted(ids))
        subgraph_of[frozenset(ids)] = ids, pattern
    listings = page.evaluate(LIST_ALL)
    assert {motif: sorted(map(sorted, found)) for motif, found in listings.items()} == {
        motif: sorted(found) for motif, found in expected.items()
    }
    for motif, found in listings.items():
        ids, subgraph = subgraph_of[frozenset(found[0])]
        assert reordered(subgraph, list(map(ids.index, found[0]))) == Pattern.from_id(motif)


def test_a_motif_opens_to_examples_and_its_most_involved_vertices(open_report, tmp_path):
    network = random_network(2, vertices=14, labels=2)
    page = open_report(run_stages(tmp_path, network, sizes=(3,)))
    motif = open_first_card(page, "complete")
    found = [set(ids) for ids, pattern in induced_subgraphs(network, 3) if pattern.id == motif]
    assert f"complete listing: {len(found)} occurrences" in page.inner_text("#listing-status")
    examples = {frozenset(row) for row in cells(page, "#examples")}
    assert len(examples) == 10 and all(example in found for example in examples)
    totals = Counter(itertools.chain(*found))
    involved = [(vertex, int(total)) for vertex, _, total, *_ in cells(page, "#involved")]
    assert all(totals[vertex] == total for vertex, total in involved)
    assert [total for _, total in involved] == sorted(totals.values(), reverse=True)[:10]
    assert ElementTree.fromstring(saved(page, "#save-svg")[1])[0].text == motif
    assert page.inner_text("#marked") == f"{len(totals)} of {network.vertex_count}"
    assert page.inner_text("#examples p").startswith(f"10 of {len(found)} occurrences")
    page.locator("#examples button").press("Enter")
    assert sorted(map(sorted, cells(page, "#examples"))) == sorted(map(sorted, found))
    assert page.evaluate("byId('examples').contains(document.activeElement)")
    _, *rows = csv.reader(saved(page, "#examples-title button")[1].splitlines())
    assert sorted(sorted(row[1:]) for row in rows) == sorted(map(sorted, found))


def test_roles_and_shapes_equal_those_of_python(open_report, tmp_path):
    network = random_network(5, vertices=10, density=0.25, directed=True, labels=2, edge_labels=2)
    result = find_motifs(network, [3, 4], replicates=1, parts_test=False)
    page = open_report(run_stages(tmp_path, network, replicates=1))
    roles, shapes = page.evaluate(
        """async () => {
            const data = await unpacked("class-data");
            const network = await pageNetwork();
            const each = (columns, network, take) => {
                const classes = new Classes(columns);
                return classes.motif.flatMap((motif, row) => {
                    const listing = new Listing(network, classes.pattern(row), Infinity);
                    while (!listing.complete) listing.advance();
                    return take(motif, listing);
                });
            };
            const roles = (motif, listing) => {
                const { orbits, vertices } = listing.roles();
                return vertices.flatMap(({ vertex, byRole }) =>
                    byRole.map((count, role) => [motif, orbits[role], network.ids[vertex], count]));
            };
            const count = (shape, listing) => [[shape, listing.occurrences.size]];
            const bare = withoutLabels(network);
            return [each(data.classes, network, roles), each(data.shapes, bare, count)];
        }"""
    )
    expected = result.roles(result.motifs)[["motif", "positions", "vertex", "count"]].to_numpy()
    assert sorted(row for row in roles if row[3]) == sorted(
        [motif, list(positions), vertex, count] for motif, positions, vertex, count in expected
    )
    assert dict(shapes) == result.shapes.set_index("motif")["count"].to_dict()


def test_a_capped_listing_says_so_and_goes_on_when_asked(open_report, tmp_path):
    star = make_network([("hub", leaf) for leaf in range(600)])
    page = open_report(run_stages(tmp_path, star, sizes=(3,), replicates=1))
    open_first_card(page, "capped")
    assert "capped listing" in page.inner_text("#listing-status")
    assert "of 179,700 occurrences" in page.inner_text("#listing-status")
    page.click("#list-more")
    page.wait_for_selector("dialog[data-listing=complete]")
    assert cells(page, "#involved")[0] == ["hub", "", "179,700", "179,700", ""]


def test_of_a_large_network_the_page_holds_the_core(open_report, tmp_path, monkeypatch):
    monkeypatch.setattr(page_data, "MOST_LINKS", 15)
    network = random_network(2, vertices=14)
    page = open_report(run_stages(tmp_path, network, sizes=(3,)))
    motif = open_first_card(page, "capped")
    assert "holds only the" in page.inner_text("#listing-status") and page.is_hidden("#list-more")
    found = [set(ids) for ids, pattern in induced_subgraphs(network, 3) if pattern.id == motif]
    examples = cells(page, "#examples")
    assert examples and all(set(example) in found for example in examples)


@pytest.mark.parametrize("most_links", [1000, 30])
def test_occurrences_are_marked_on_a_tissue(open_report, tmp_path, monkeypatch, most_links):
    monkeypatch.setattr(page_data, "MOST_LINKS", most_links)
    grid = [(f"{x},{y}", x, y, "tumour" if x < 4 else "immune") for x in range(7) for y in range(7)]
    cells = pandas.DataFrame(grid, columns=["id", "x", "y", "label"])
    network = read_network(cells, coordinates=["x", "y"], radius=1.1)
    page = open_report(run_stages(tmp_path, network, (3,), model="label_shuffle", replicates=1))
    page.fill("[name=text]", "tumour,tumour,tumour")
    open_first_card(page, "complete" if most_links == 1000 else "capped")
    marked, dark = page.evaluate(
        """async () => {
            const canvas = byId("tissue");
            const pen = canvas.getContext("2d");
            const { data } = pen.getImageData(0, 0, canvas.width, canvas.height);
            const columns = new Set();
            for (let at = 0; at < data.length; at += 4) {
                const isInk = data[at + 3] > 200 && data[at] + data[at + 2] < 150;
                if (isInk) columns.add(((at / 4) % canvas.width) / canvas.width);
            }
            return [byId("marked").textContent, Math.max(...columns)];
        }"""
    )
    assert dark == pytest.approx(0.5, abs=0.12)  # the tumour ends in the middle
    assert (
        marked == "28 of 49" if most_links == 1000 else "most central" in page.inner_text("dialog")
    )
    zoom = page.locator("#tissue")
    for key, factor in (("+", "1.6"), ("ArrowLeft", "1.6"), ("0", "")):
        before = zoom.evaluate("(canvas) => canvas.toDataURL()")
        zoom.press(key)
        assert zoom.get_attribute("data-zoom") == factor
        assert zoom.evaluate("(canvas) => canvas.toDataURL()") != before
