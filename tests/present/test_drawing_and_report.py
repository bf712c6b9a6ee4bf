import hashlib
from html.parser import HTMLParser
from itertools import combinations
from xml.etree import ElementTree

import generated
from faultlens.analysis.answers import EventFigures
from faultlens.formats.loading import read_text
from faultlens.present.diagram.drawing import draw
from faultlens.present.diagram.panel import panel_view, root_for
from faultlens.present.diagram.unfolding import View
from oracle import RandomModel

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = 'toplevel T;\n/// </title><script>x</script>\x01\nT or "<img src=x>" "a&b";\n"<img src=x>" prob=0.1; "a&b" prob=0.2;\nassert \\order("<img src=x>") > 1;\n'


def test_every_event_is_drawn_and_no_boxes_overlap():
    for seed in range(100):
        model = read_text(RandomModel(seed, most_events=9).text)
        boxes, drawn = [], set()
        for group in ElementTree.fromstring(draw(model, View(model.top, interactive=True)).svg).iterfind(
            f"{SVG}g[@data-name]"
        ):
            x, y = map(float, group.get("transform")[10:-1].split())
            left, top, width, height = (
                float(group.find(f"{SVG}rect").get(key, 0)) for key in ("x", "y", "width", "height")
            )
            boxes.append((x + left, y + top, x + left + width, y + top + height))
            drawn.add(group.get("data-name"))
        assert drawn == set(model.cone([model.top]))
        assert not any(a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3] for a, b in combinations(boxes, 2))


def test_a_large_model_opens_collapsed_at_any_event():
    for text, event in (
        (generated.tree(5000), "e4999"),
        (generated.chain(5000), "e4999"),
        (generated.wide("or", 5000), "e4999"),
    ):
        model = read_text(text)
        boxes = draw(model, panel_view(model, *root_for(model, event), {}, EventFigures(), None)).boxes
        assert len(boxes) < 100 and event in [box.name for box in boxes]


def test_names_stay_text_in_svg(cli):
    root = ElementTree.fromstring(cli("diagram", "-", "-o", "-", model=HOSTILE).out)
    assert {each.tag.removeprefix(SVG) for each in root.iter()} == {
        "svg",
        "title",
        "style",
        "rect",
        "g",
        "path",
        "text",
    }
    assert {"<img src=x>", "a&b", "0.28"} <= {each.text for each in root.iter(f"{SVG}text")}


def test_the_report_is_whole_and_self_contained(cli, tmp_path):
    tags, targets, text = set(), set(), []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.add(tag)
            targets.update(value for key, value in attributes if key in ("src", "href"))

        def handle_data(self, data):
            text.append(data)

    assert cli("report", "-", "-o", "out.html", model=HOSTILE).status == 1
    Reader().feed((tmp_path / "out.html").read_text(encoding="utf-8"))
    assert tags.isdisjoint({"script", "img", "link"}) and all(each.startswith("#") for each in targets)
    digest = hashlib.sha256(HOSTILE.encode()).hexdigest()
    assert {
        "0.28",
        "Requirements met: 0 of 1. Not met: 1.",
        "<img src=x>",
        f"SHA-256 {digest}",
        "complete · engine bdd",
        "assertion-failed",
    } <= set(text)
    assert any(each.startswith("Figure ") and each.endswith(": T") for each in text)


def test_a_refused_gate_is_drawn_and_named(cli):
    ran = cli("diagram", "-", "-o", "-", model="toplevel T; T pand-excl a b; a prob=0.5; b prob=0.5;")
    assert ">PAND<" in ran.out and "0.25" not in ran.out and "`pand-excl` is not supported" in ran.err
