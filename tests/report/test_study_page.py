"""A study's page in a browser, and its figures."""

import io
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from motiflow import MotiflowError, compare_samples, datasets
from motiflow.wording import number
from report.runs import saved

TRIAD = "CD4T,CD8T,Dendritic:0-1,0-2,1-2"
POINTS = {"coordinates": ["x", "y"], "radius": 20, "split_by": "image", "subject": "patient"}
ODD = "<img src=x>$\\frac$"


@pytest.fixture(scope="module")
def cells():
    return datasets.simulated_tissues(14)


@pytest.fixture(scope="module")
def study(cells):
    """One patient of each group has no dendritic cells, and so no score for the triad."""
    lacking = cells["patient"].isin(["P01", "P02"]) & (cells["cell_type"] == "Dendritic")
    return compare_samples(cells[~lacking], 3, group="response", fdr=0.2, **POINTS)


@pytest.fixture
def open_study(browser, tmp_path):
    """Save a study and open its page offline. An error or a request fails the test."""
    context, trouble = browser.new_context(offline=True), []

    def opened(study):
        study.save(tmp_path)
        address, page = (tmp_path / "report.html").as_uri(), context.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda request: request.url == address or trouble.append(request))
        page.goto(address)
        page.wait_for_selector("#heat-map svg, body:not(:has(#heat-map))")
        return page

    yield opened
    context.close()
    assert trouble == []


def marked(page, side):
    """The sample that a view shows, and the occurrences that the page itself found in it."""
    view = page.locator(".view").nth(side)
    view.and_(page.locator("[data-found]")).wait_for()
    return view.locator("option:checked").inner_text().split()[0], int(
        view.get_attribute("data-found")
    )


def test_findings_their_scores_and_their_tissues(study, open_study, tmp_path):
    page, counts = open_study(study), study.wide("count")
    found = study.comparison.query("fdr <= 0.2")
    assert page.locator("#cards .card").count() == len(found)
    card = page.locator(f'.card[data-motif="{TRIAD}"]')
    heights = card.locator(".dots circle").evaluate_all(
        "dots => Object.fromEntries(dots.map(d => [d.dataset.sample, d.cy.baseVal.value]))"
    )
    assert sorted(heights) == counts.index[4:].tolist()
    assert study.wide()[TRIAD][:4].isna().all()
    scores = study.wide().loc[list(heights), TRIAD]
    assert np.corrcoef(scores, list(heights.values()))[0, 1] < -0.9999
    assert card.inner_text().count("n = 6") == 2
    assert page.locator("#heat-map .score").count() == 28 * len(found)

    card.locator('circle[data-sample="P05b"]').dispatch_event("click")
    assert marked(page, 0) == ("P05b", counts.loc["P05b", TRIAD])
    page.locator(".view select").nth(1).select_option(label="P02a (non-responder)")
    assert marked(page, 1) == ("P02a", 0)
    page.select_option('#filters [name="higher"]', label="higher in non-responder")
    lower = (found["higher_in"] == "non-responder").sum()
    assert page.locator("#cards .card:visible").count() == min(lower, 12)
    for name in ("differences", "heat_map", "tissues"):
        assert (tmp_path / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")
        assert ElementTree.parse(tmp_path / f"figures/{name}.svg").getroot().tag.endswith("svg")


def test_odd_names_directed_links_pairs_and_no_finding(cells, open_study):
    few = cells.query("patient < 'P04' and x < 200").replace({"Tumour": ODD})
    few = few.assign(time=np.where(few["image"].str.endswith("a"), ODD, "after"))
    study = compare_samples(few, 3, group="time", nearest=3, directed=True, **POINTS)
    page = open_study(study)
    headline = f"The difference between {ODD} and after cannot be tested"
    assert page.locator("#findings h2").inner_text() == headline
    assert "too few subjects" in page.locator("#warnings").inner_text()
    beside = page.locator("#side-by-side tbody tr").first.locator("td").all_inner_texts()[1:]
    folds = 2 ** study.wide()[study.comparison["motif"][0]]
    assert sorted(beside) == sorted(number(fold, 2) for fold in folds)
    assert page.locator("img").count() == 0
    assert page.locator(".card").first.locator(".dots polyline").count() > 1
    for place in (0, 5):
        page.select_option("#marked-motif", index=place)
        name, found = marked(page, 0)
        assert found == study.wide("count").loc[name, study.comparison["motif"][place]]


def test_the_address_holds_the_view_and_the_lists_download(study, open_study):
    page = open_study(study)
    page.select_option('#filters [name="label"]', "Dendritic")
    page.locator(".view select").nth(1).select_option(label="P04a (non-responder)")
    page.reload()
    assert marked(page, 1)[0] == "P04a"
    assert "Chosen by you" in page.locator(".view .hint").nth(1).inner_text()
    text = saved(page, "[aria-label='Save motifs as CSV']")[1]
    table, found = pd.read_csv(io.StringIO(text)), study.comparison.query("fdr <= 0.2")
    found = found[found["motif"].str.contains("Dendritic")].set_index("motif")
    assert table.set_index("motif")["effect"].to_dict() == pytest.approx(found["effect"].to_dict())
    card = ElementTree.fromstring(saved(page, ".card .save")[1])
    assert "times chance" in "".join(card.itertext())
    page.go_back()
    page.get_by_text("Chosen as the median of the 12 scores in non-responder").wait_for()
    page.set_viewport_size({"width": 390, "height": 800})
    page.locator("#heat-map svg:not([width^='1'])").wait_for()
    square = page.locator("#heat-map .score").last.bounding_box()
    assert 300 < square["x"] + square["width"] < 390


def test_survival_curves_are_kaplan_and_meiers_and_an_outcome_has_its_fit(cells):
    number_of = cells["patient"].str[1:].astype(int)
    few = cells.assign(days=number_of * 37 % 11 + 1, died=number_of % 4 > 0)
    few = few[few["image"].str.endswith("a")]
    study = compare_samples(few, 2, survival=["days", "died"], permutations=99, **POINTS)
    scores, samples = study.wide()[study.comparison["motif"][0]].to_numpy(), study.samples
    high = samples[scores > np.nanmedian(scores)]
    curve = sm.SurvfuncRight(high["time"], high["event"])
    times, alive = study.plot(1).axes[1].lines[0].get_data()
    assert (list(times[2::2]), alive[2::2]) == (
        list(curve.surv_times),
        pytest.approx(100 * curve.surv_prob),
    )
    study = compare_samples(few, 2, outcome="days", permutations=99, **POINTS)
    axes = study.plot(1).axes[1]
    fit = np.polyfit(*axes.collections[0].get_offsets().data.T, 1)
    assert np.polyfit(*axes.lines[-1].get_data(), 1) == pytest.approx(fit)


def test_a_study_with_nothing_to_test_has_a_page(cells, open_study):
    few = cells.query("patient < 'P03'").assign(cell_type=lambda f: f["cell_type"] + f["patient"])
    page = open_study(compare_samples(few, 2, group="response", **POINTS))
    assert "No class is common enough" in page.locator("#findings").inner_text()


def test_figures_show_the_scores_and_the_occurrences(study):
    dots = study.plot(top=1).axes[1]
    assert sorted(dots.collections[0].get_offsets()[:, 1]) == sorted(study.wide()[TRIAD][4:])
    for tick in dots.get_yticklabels():  # the axis is in folds, as the sentences are
        assert float(Fraction(tick.get_text())) == pytest.approx(2 ** tick.get_position()[1])
    assert study.plot(1, heat_map=True).axes[0].collections[0].get_array().count() == 24
    axes = study.plot_tissues(TRIAD, "P03a").axes[0]
    network = study.networks["P03a"].vertices().set_index(["x", "y"])["label"]
    outlined = network[list(map(tuple, axes.collections[-1].get_offsets()))]
    assert set(outlined) == {"CD4T", "CD8T", "Dendritic"}
    count, expected = (study.wide(values).loc["P03a", TRIAD] for values in ("count", "expected"))
    assert f"{count} occurrences" in axes.get_title()
    assert f"{number(count / expected, 2)} times chance" in axes.get_title()
    assert (
        "Chosen as the median of the 12 scores in" in study.plot_tissues(TRIAD).axes[0].get_title()
    )
    assert "times as common as by chance in responder" in study._repr_html_()
    with pytest.raises(MotiflowError, match="Unknown sample 'P3a'"):
        study.plot_tissues(TRIAD, "P3a")
