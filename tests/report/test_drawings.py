import itertools
import xml.etree.ElementTree as ElementTree

import networkx
import numpy as np
import pandas
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

from motiflow import MotiflowError, Pattern, census, read_network
from motiflow.cli.main import main
from motiflow.report.draw import draw
from motiflow.report.drawing import build_scene, pattern_svg
from motiflow.report.palette import Palette
from motiflow.report.plot import plot_pattern
from motiflow.stored.network import save_network
from support import make_network

SVG = "{http://www.w3.org/2000/svg}"


def random_pattern(seed):
    rng = np.random.default_rng(seed)
    size, directed = int(rng.integers(2, 13)), bool(seed % 2)
    pairs = {(int(rng.integers(vertex)), vertex) for vertex in range(1, size)}
    others = (itertools.permutations if directed else itertools.combinations)(range(size), 2)
    pairs |= {pair for pair in others if rng.random() < 1.5 / size}
    labels = [f"v{vertex}" + "x" * int(rng.integers(9)) for vertex in range(size)]
    return Pattern(labels, [(*pair, f"e{rng.integers(3)}") for pair in pairs], directed)


def points_of(element):
    return [complex(*map(float, point.split(","))) for point in element.get("points").split()]


def read_drawing(text):
    """What a reader sees: each line's colour, and the labels that it leads from and to."""
    root = ElementTree.fromstring(text)
    names = {text.get("transform"): text.text for text in root.iter(f"{SVG}text")}
    places = {
        name: complex(*map(float, transform[len("translate(") :].split(")")[0].split(",")))
        for transform, name in names.items()
        if name.startswith("v")
    }
    tips = [points_of(head)[0] for head in root.iter(f"{SVG}polygon")]
    arcs = set()
    for line in root.iter(f"{SVG}polyline"):
        for start, end in itertools.permutations(points_of(line)):
            unit = (end - start) / abs(end - start)
            if not tips or any(abs(end + 8 * unit - tip) < 0.5 for tip in tips):
                arcs.add(
                    (ahead(places, start, -unit), ahead(places, end, unit), line.get("stroke"))
                )
    return arcs


def ahead(places, point, unit):
    offsets = {name: (place - point) / unit for name, place in places.items()}
    in_line = [name for name, offset in offsets.items() if offset.real > 0 and abs(offset.imag) < 6]
    return min(in_line, key=lambda name: offsets[name].real)


@pytest.mark.parametrize("seed", range(40))
def test_a_drawing_reads_back_as_its_pattern(seed):
    pattern = random_pattern(seed)
    palette = Palette.of_pattern(pattern)
    names = pattern.labels
    arcs = {(names[u], names[v], palette.edge(label).colour) for u, v, label in pattern.edges}
    if not pattern.directed:
        arcs |= {(v, u, colour) for u, v, colour in arcs}
    assert read_drawing(pattern_svg(pattern)) == arcs


@pytest.mark.parametrize("seed", range(40))
def test_vertices_stand_apart_and_inside_the_frame(seed):
    pattern = random_pattern(seed)
    wordy = [f"{label} " * (1 + vertex % 5) for vertex, label in enumerate(pattern.labels)]
    scene = build_scene(Pattern(wordy, pattern.edges, pattern.directed))
    for a, b in itertools.combinations(scene.boxes, 2):
        apart = b.centre - a.centre
        assert 2 * abs(apart.real) > a.width + b.width or 2 * abs(apart.imag) > a.height + b.height
    for text in scene.texts:
        place = text.centre - scene.corner
        assert 0 < place.real < scene.width and 0 < place.imag < scene.height


@pytest.mark.parametrize("seed", range(20))
def test_trees_of_17_vertices_are_drawn_without_crossings(seed):
    tree = networkx.random_labeled_tree(17, seed=seed)
    lines = build_scene(Pattern([f"2.7.{v}" for v in range(17)], list(tree.edges), False)).lines

    def separates(line, other):
        sides = [((end - line.start) / (line.end - line.start)).imag for end in other[:2]]
        return sides[0] * sides[1] < 0

    assert not any(separates(a, b) and separates(b, a) for a, b in itertools.combinations(lines, 2))


@pytest.mark.parametrize(
    ("label", "corners"), [("-", 4), ("Repression", 4), ("inhibits", 4), ("+", 3), ("-+", 3)]
)
def test_an_arc_that_inhibits_ends_in_a_bar(label, corners):
    (line,) = build_scene(Pattern(["a", "b"], [(0, 1, label)], True)).lines
    assert [len(head) for head in line.heads] == [corners]


def test_a_marked_loop_is_drawn_on_its_vertex_and_not_written_in_it():
    edges = pandas.DataFrame({"source": ["x", "x"], "target": ["x", "y"], "sign": ["-", "+"]})
    network = read_network(edges, directed=True, edge_label="sign", loops="mark")
    (motif,) = census(network, 2)["motif"]
    pattern = Pattern.from_id(motif)
    scene = build_scene(pattern, Palette.of_network(network))
    (loop,) = (line for line in scene.lines if line.bends)
    centre = scene.boxes[pattern.labels.index("loop:-")].centre
    assert abs(loop.start - centre) < 12 and abs(loop.end - centre) < 16  # a bar stands off
    assert sorted(text.text for text in scene.texts) == ["+", "-"]


def test_each_side_of_a_bipartite_network_keeps_its_row():
    pairs = [(f"p{u}", f"b{v}") for u in range(4) for v in range(4) if (u + 1) * (v + 2) % 5 != 1]
    edges = pandas.DataFrame(pairs, columns=["plant", "bee"])
    network = read_network(edges, directed=False, bipartite=True)
    for motif in census(network, 5)["motif"]:
        pattern = Pattern.from_id(motif)
        boxes = build_scene(pattern, Palette.of_network(network)).boxes
        heights = {
            (label, box.centre.imag) for label, box in zip(pattern.labels, boxes, strict=True)
        }
        assert len(heights) == 2 and dict(heights)["bee"] < dict(heights)["plant"]


def test_labels_stay_text_in_svg_and_matplotlib():
    labels = ["<b>&amp;</b>", "$x^{$", "bell\x07\x00"]
    pattern = Pattern(labels, [(0, 1, "]]>"), (1, 2, '"')], True)
    shown = {"<b>&amp;</b>", "$x^{$", "bell\ufffd\ufffd", "]]>", '"'}
    root = ElementTree.fromstring(pattern._repr_svg_())
    assert {text.text for text in root.iter(f"{SVG}text")} == shown
    axes = Figure().add_subplot()
    plot_pattern(axes, pattern)
    axes.figure.draw_without_rendering()
    assert {text.get_text() for text in axes.texts} == shown


def test_long_labels_keep_their_words_and_both_ends():
    palette = Palette((), ())
    words = "regulation of transcription by RNA polymerase II"
    assert " ".join(palette.vertex(words).lines) == words
    assert palette.edge("chemical+electrical").lines == ("chemical+", "electrical")
    endless = "".join(palette.vertex("start" + "x" * 5000 + "end").lines)
    assert endless.startswith("start") and endless.endswith("end") and len(endless) < 60


def test_the_commonest_of_hundreds_of_labels_get_the_colours():
    labels = {v: f"rare{v}" if v < 300 else f"common{v % 20}" for v in range(400)}
    palette = Palette.of_network(make_network([(v, v + 1) for v in range(399)], labels))
    common = {palette.vertex(f"common{i}").colour for i in range(20)}
    rare = {palette.vertex(f"rare{v}").colour for v in range(300)}
    assert len(common) == 20 and len(rare) == 1 and not common & rare


@pytest.mark.parametrize(
    ("ending", "mark"), [("svg", b"<svg"), ("pdf", b"%PDF"), ("PNG", b"\x89PNG")]
)
def test_the_command_writes_each_format_reproducibly(tmp_path, ending, mark):
    first, second = tmp_path / f"a.{ending}", tmp_path / f"b.{ending}"
    assert main(["draw", "feed-forward loop", "--out", str(first)]) == 0
    draw("0>1,0>2,1>2", second)
    assert first.read_bytes().startswith(mark)
    assert first.read_bytes() == second.read_bytes()


def test_results_give_a_drawing_the_colours_of_the_report(tmp_path):
    network = make_network([(0, 1), (1, 2)], {0: "a", 1: "z", 2: "z"})
    save_network(network, tmp_path / "network")
    out = tmp_path / "motif.png"
    assert main(["draw", "a,a:0-1", "--results", str(tmp_path), "--out", str(out)]) == 0
    pixels = np.unique((imread(out)[:, :, :3] * 255).round().astype(int).reshape(-1, 3), axis=0)
    colours = {"#{:02X}{:02X}{:02X}".format(*pixel) for pixel in pixels}
    palette = Palette.of_network(network)
    assert palette.vertex("a").colour in colours and palette.vertex("z").colour not in colours


@pytest.mark.parametrize(
    ("text", "motif"),
    [("a,*,c:ffl", "a,*,c:0>1,0>2,1>2"), ("a, b: 0 -> 1", "a,b:0>1"), ("path-3", "0-1,1-2")],
)
def test_every_text_that_a_search_takes_is_drawn_without_a_network(tmp_path, text, motif):
    draw(text, tmp_path / "text.svg")
    draw(Pattern.from_id(motif), tmp_path / "motif.svg")
    assert (tmp_path / "text.svg").read_text() == (tmp_path / "motif.svg").read_text()


def test_results_must_be_those_of_one_network(tmp_path, capsys):
    assert main(["draw", "ffl", "--results", str(tmp_path), "--out", str(tmp_path / "a.svg")]) == 1
    assert "results/<network>" in capsys.readouterr().err


def test_a_missing_glyph_is_reported(tmp_path, caplog):
    draw("神,b:0-1", tmp_path / "motif.pdf")
    assert "An SVG file shows them all" in caplog.text


@pytest.mark.parametrize(
    ("pattern", "name", "options", "message"),
    [
        ("0-1", "motif.jpg", {}, r"\.svg or \.pdf or \.png"),
        ("no such shape", "motif.svg", {}, "not a motif id"),
        ("bifann", "motif.svg", {}, "Did you mean 'bi-fan'"),
        (__file__, "motif.svg", {}, "--results"),
        (38, "motif.svg", {}, "Give a Pattern or its id"),
        ("0-1", "motif.svg", {"network": "edges.tsv"}, "Cannot read edges.tsv"),
        (",".join(f"{v}-{v + 1}" for v in range(100)), "motif.svg", {}, "at most 100"),
    ],
)
def test_bad_requests_are_refused(tmp_path, pattern, name, options, message):
    with pytest.raises(MotiflowError, match=message):
        draw(pattern, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []
