"""The report as a page, in a real browser."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from nx_fairmod import fairness_report

PATH, GENDER = nx.path_graph(8), list("fffmfmmm")
PHONE = 360


def test_the_verdict_comes_first(open_page):
    plain = fairness_report(PATH, [0] * 3 + [1] * 5, GENDER)
    report = fairness_report(PATH, list("aaaabbcc"), list("fffmfmmm"))
    html = report.to_html(plain=plain, settings={"seed": 7}, min_ratio=0.5)
    page = open_page(html, PHONE)
    assert page.locator(".verdict p").first.inner_text() == (
        "Not met in 1 of 3 communities (25.0% of the nodes): Members in group f are "
        "25% to 75% of every community (a fairness ratio of 0.5)."
    )
    assert page.locator(".verdict li").all_inner_texts() == [
        "Community c has 0 of 2 members in group f (0%), below the 25% asked."
    ]
    headings = ["Composition", "Who pays", "Measures", "To repeat this"]
    assert page.locator("h2").all_inner_texts() == headings
    assert page.locator("tr:has(.short) th").all_inner_texts() == ["c"]
    assert page.locator("dd").first.inner_text() == "7"
    assert "resolution=1" in page.locator("dd").last.inner_text()
    hidden = "tables => tables.filter(t => t.scrollWidth > t.clientWidth).length"
    assert page.locator(".scroll").evaluate_all(hidden) == 0
    assert "<strong>" not in report.to_html(min_ratio=0)


def test_bars_show_the_shares_without_colour(open_page):
    page = open_page(fairness_report(PATH, [0] * 4 + [1] * 4, GENDER).to_html())
    page.emulate_media(media="print")
    bar = page.get_by_role("img", name="f 75.0%, m 25.0%")
    women, men = bar.locator("span").all()
    widths = women.bounding_box()["width"], men.bounding_box()["width"]
    assert widths[0] / widths[1] == pytest.approx(3, abs=0.05)
    pattern = "span => getComputedStyle(span).backgroundImage"
    assert women.evaluate(pattern) != men.evaluate(pattern)


def test_users_text_stays_text(open_page):
    names = ["<script>", '"><img src=x>', "{{ 7 * 7 }}", "</style>" + "w" * 200]
    report = fairness_report(PATH, names * 2, sorted(names * 2))
    whole = report.to_html(
        plain=report, settings=dict(zip(names, names, strict=True)), title="</title><b>"
    )
    for html in report._repr_html_(), whole:
        page = open_page(html, PHONE)
        assert page.locator("script, img, b").count() == 0
        assert all(name in page.inner_text("body") for name in names[:3])
    assert page.title() == "</title><b>"


def test_stays_small_with_many_communities_and_groups(open_page):
    nodes = np.arange(30_000)
    G = scipy.sparse.diags_array(np.ones(len(nodes) - 1), offsets=1)
    report = fairness_report(G, nodes // 3, nodes % 100)
    html = report.to_html(plain=report)
    assert len(html.encode()) < 60_000
    text = open_page(html, PHONE).inner_text("body")
    assert "40 of 10,000 communities" in text
    assert "40 of 100 groups" in text
    assert "from 99 shuffles" in text


@pytest.mark.parametrize("n", [0, 3])
def test_no_verdict_without_two_groups(n):
    report = fairness_report(nx.empty_graph(n), [0] * n, ["a"] * n)
    html = report.to_html(plain=report)
    assert "fewer than two groups" in html
    assert "Met" not in html
