"""The report in headless Chromium. QUAYQUAKE_TEST_BROWSER names one that must be there."""

import html
import http.server
import json
import os
import re
import shutil
import subprocess
import threading

import pytest

import quayquake as qq
from quayquake import examples
from quayquake.report import canvas

NAME = "神戸港 $岸壁^$ </text></svg><script>window.ran=1</script>"

# Two characters for which there is no font are drawn as the same box.
PROBE = """<script>addEventListener("load", () => {
  const all = selector => [...document.querySelectorAll(selector)];
  const ink = (element, character) => {
    const canvas = document.createElement("canvas"), pen = canvas.getContext("2d");
    pen.font = "40px " + getComputedStyle(element).fontFamily;
    pen.fillText(character, 0, 50);
    return canvas.toDataURL();
  };
  document.body.style.width = "180mm";
  const edge = document.body.getBoundingClientRect().right;
  const named = all("svg text, h2").filter(e => e.textContent.includes("神戸港"));
  document.body.dataset.facts = JSON.stringify({
    ran: window.ran ?? 0,
    foreign: all("script, img, iframe, link, object, embed").length - 1,
    links: all("*").flatMap(e => [...e.attributes]).filter(a => /src|href/.test(a.name))
      .map(a => a.value).filter(value => !/^(#|data:)/.test(value)),
    requests: performance.getEntriesByType("resource").map(entry => entry.name),
    first: all("h2")[0].textContent,
    named: named.map(e => [e.tagName, e.textContent, ink(e, "神") != ink(e, "港")]),
    pictures: all("svg").map(e => e.getBoundingClientRect().height),
    spilt: all("svg text").filter(e => {
      const own = e.getBoundingClientRect(), box = e.closest("svg").getBoundingClientRect();
      return own.top < box.top - 1 || own.bottom > box.bottom + 1 || own.left < box.left - 1;
    }).map(e => e.textContent),
    wide: all("table, svg").filter(e => e.getBoundingClientRect().right > edge + 1).length,
  });
})</script>"""


@pytest.fixture(scope="module")
def browse(tmp_path_factory):
    required = os.environ.get("QUAYQUAKE_TEST_BROWSER")
    names = [required] if required else ["chromium", "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        (pytest.fail if required else pytest.skip)(f"no browser: install {names[0]}")

    def run(page, *flags):
        command = [program, "--headless", "--no-sandbox", "--disable-gpu", "--no-proxy-server"]
        command += ["--disable-dev-shm-usage", "--disable-background-networking"]
        command += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        command += [f"--user-data-dir={tmp_path_factory.mktemp('profile')}", *flags, page.as_uri()]
        return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()

    return run


@pytest.fixture(scope="module")
def server():
    """A tag that would fetch from a server on loopback, and the paths that it was asked for."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as own:
        threading.Thread(target=own.serve_forever, daemon=True).start()
        yield f"<img src=http://127.0.0.1:{own.server_port}/x onerror=ran=1>", asked
        own.shutdown()


@pytest.fixture(scope="module")
def page(tmp_path_factory, server):
    """Made as on a machine whose Matplotlib has no Japanese font."""
    tag = server[0]
    walls = [
        qq.read_facility(examples.FOLDER / file).model_copy(update={"name": name})
        for file, name in (("caisson.toml", NAME), ("sheet-pile.toml", tag + "W" * 200))
    ]
    record = qq.Record(qq.synthetic_record(6.5, 20, seed=1).acc, 0.01, name=tag)
    path = tmp_path_factory.mktemp("page") / "報告.html"
    style = canvas.style() | {"font.family": ["DejaVu Sans"]}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(canvas, "style", lambda: style)
        return qq.report.verification_report(
            record, walls, path, title=f'"</style></title>{tag}', notes=[NAME, tag]
        )


def probed(browse, page, extra=""):
    """What the browser makes of the page without its policy, which would hide a fault."""
    text, count = re.subn("<meta http-equiv[^>]*>", "", page.read_text("utf-8"))
    assert count == 1
    copy = page.with_name("probed.html")
    copy.write_text(text.replace("</body>", f"{extra}{PROBE}</body>"), "utf-8")
    return json.loads(html.unescape(re.search('data-facts="(.*?)"', browse(copy, "--dump-dom"))[1]))


@pytest.fixture(scope="module")
def facts(browse, page, server):
    server[1].clear()
    return probed(browse, page) | {"asked": list(server[1])}


def test_names_stay_text_and_no_request_leaves_the_page(facts, page):
    assert (facts["ran"], facts["foreign"]) == (0, 0)
    assert facts["links"] == facts["requests"] == facts["asked"] == []
    assert not re.search(r"@import|url\((?!#)", page.read_text("utf-8"))


def test_the_probe_sees_a_tag_that_is_not_escaped(browse, page, server):
    bare = page.with_name("bare.html")
    bare.write_text("<meta http-equiv><body><h2></h2></body>")
    found = probed(browse, bare, server[0])
    assert (found["ran"], found["foreign"], len(found["links"])) == (1, 1, 1)
    assert "/x" in server[1]


def test_japanese_names_have_their_glyphs_in_text_and_drawings(facts):
    assert sorted(facts["named"]) == [["H2", NAME, True], ["text", NAME, True]]


def test_the_verdict_is_first_and_all_fits_the_width_of_a4(facts):
    assert facts["first"].startswith("Verdict: ")
    assert len(facts["pictures"]) == 5
    assert min(facts["pictures"]) > 150
    assert facts["wide"] == 0
    assert facts["spilt"] == []


def test_it_prints_on_a4(browse, page):
    pdf = page.with_name("page.pdf")
    browse(page, f"--print-to-pdf={pdf}", "--no-pdf-header-footer")
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf.read_bytes())
    assert 6 <= len(boxes) <= 20
    assert {(round(float(w)), round(float(h))) for w, h in boxes} == {(595, 842)}
