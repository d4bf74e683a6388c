"""The report, opened from disk in headless Chromium."""

import contextlib
import io
import os
import shutil

import pytest
from support.tool import Tool, load

webdriver = pytest.importorskip("selenium.webdriver")
pytestmark = [
    pytest.mark.xdist_group("browser"),
    pytest.mark.skipif(
        not (shutil.which("chromium") and shutil.which("chromedriver")), reason="needs chromium"
    ),
]

NAME = 'a<b>&"c #?%'
INJECTION = "# </script><img src=x onerror=\"document.title='broken into'\"><!--"


def scene(color):
    return f"{INJECTION}\nsize 40 30\nclear 0 0 0 0\ncamera pixels\nquad rect 10 10 20 10 color {color}\n"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    tool = Tool(tmp_path_factory.mktemp("report"))
    for name in [NAME, *(f"{index:03}" for index in range(999))]:
        tool.write(f"in/{name}.txt", scene("#c8643203"))
    tool.run("test", "in", "--golden=golden", "--update", "--format=rgba32f")
    for name in [NAME, *(f"{index:03}" for index in range(600, 999))]:
        tool.write(f"in/{name}.txt", scene("#0000ff"))
    tool.run("test", "in", "--golden=golden", "--report=report", "--format=rgba32f", status=1)
    # It must not depend on where it was made.
    return (tool.folder / "report").rename(tool.folder / "moved") / "index.html"


@pytest.fixture(scope="module")
def browser():
    from selenium.webdriver.chrome.service import Service

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
    for flag in (
        flags.split()
        + ["window-size=1400,1000", "disable-dev-shm-usage"]
        + ["no-sandbox"] * (os.geteuid() == 0)
    ):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as chrome:
        yield chrome


class Page:
    def __init__(self, browser):
        self.browser = browser

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector
        )

    def wait(self, condition):
        from selenium.webdriver.support.ui import WebDriverWait

        WebDriverWait(self.browser, 30).until(
            lambda browser: browser.execute_script(f"return {condition}")
        )

    @contextlib.contextmanager
    def at_width(self, width):
        metrics = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        yield
        self.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

    def overflowing(self):
        return self.browser.execute_script(
            """return [...document.querySelectorAll("html, .name, .message, .log, .values")]
                .filter(e => e.scrollWidth > e.clientWidth).map(e => e.className)"""
        )

    def open_only(self, words):
        self.find("#filter").send_keys(words)
        self.find(".case:not([hidden]) summary").click()
        self.wait(
            "document.querySelector('.case:not([hidden]) img') && [...document.images].every(i => i.naturalWidth == 40)"
        )


@pytest.fixture
def page(browser, report):
    browser.get(report.as_uri())
    yield Page(browser)
    assert browser.get_log("browser") == []
    assert "broken into" not in browser.title


def test_failures_come_first_and_a_long_report_starts_light(page):
    assert page.texts(".status") == ["different"] * 400 + ["passed"] * 600
    assert page.find("#totals").text == "400 failed, 600 passed"
    page.wait("document.images.length > 0")
    assert len(page.texts("img")) <= 25
    assert page.texts("[src^='http'], [href^='http']") == []


def test_filters(page):
    page.find("#show").send_keys("Passed")
    assert len(page.texts(".case:not([hidden])")) == 600
    page.find("#filter").send_keys("59")
    assert page.texts(".case:not([hidden]) .name") == [
        f"{i:03}" for i in range(600) if "59" in f"{i:03}"
    ]


def test_hostile_text_stays_text(page):
    page.open_only("<b>")
    assert page.texts(".case:not([hidden]) .name") == [NAME]
    assert page.texts(".case:not([hidden]) .scene pre") == [scene("#0000ff")]


def test_values_under_the_cursor_are_exact_even_at_low_alpha(page):
    page.open_only("<b>")
    webdriver.ActionChains(page.browser).move_to_element(
        page.find(".case:not([hidden]) img")
    ).perform()
    page.wait(
        "document.querySelector('.case:not([hidden]) .values').textContent.includes('reference (')"
    )
    values = page.find(".case:not([hidden]) .values").text
    assert "reference (200, 100, 50, 3)" in values and "actual (0, 0, 255, 255)" in values


def test_zoom_is_pixelated(page):
    page.open_only("<b>")
    image = page.find(".case:not([hidden]) img")
    image.click()
    assert (image.size["width"], image.value_of_css_property("image-rendering")) == (
        40 * 16,
        "pixelated",
    )


def test_the_slider_wipes_between_the_images_over_a_checkerboard(page):
    page.open_only("<b>")
    sheet = page.find(".case:not([hidden]) .slider + .view .sheet")
    for key, shows_actual in ((webdriver.Keys.HOME, True), (webdriver.Keys.END, False)):
        page.find(".case:not([hidden]) .slider input").send_keys(key)
        shot = load(io.BytesIO(sheet.screenshot_as_png))
        assert (tuple(shot[len(shot) // 2, shot.shape[1] // 2]) == (0, 0, 255, 255)) == shows_actual
        assert {tuple(pixel) for pixel in shot[4, 4:60]} >= {
            (187, 187, 187, 255),
            (238, 238, 238, 255),
        }


@pytest.mark.parametrize("width", [375, 1400])
def test_nothing_is_cut_off_or_shown_twice(browser, tool, width):
    tool.write(f"in/{'long' * 50}.txt", scene("#f00"))
    tool.run("test", "in", "--golden=golden", "--update")
    tool.write(f"in/{'long' * 50}.txt", scene("#00f"))
    tool.write("in/broken.txt", f"quad {'wide' * 50}")
    tool.run("test", "in", "--golden=golden", "--report=report", status=2)
    page = Page(browser)
    with page.at_width(width):
        browser.get((tool.folder / "report/index.html").as_uri())
        page.wait("document.images.length == 5")
        assert page.overflowing() == []
        assert page.find("body").text.count("200 of 1200 pixels differ") == 1
        assert page.find("body").text.count("unknown attribute") == 1
        assert page.find("img").size["width"] > 300


@pytest.mark.parametrize("width", [375, 1400])
def test_the_page_of_compare(browser, tool, width):
    tool.write(f"{NAME}.txt", scene("#f008"))
    tool.run("compare", f"{NAME}.txt", "--report=report")
    page = Page(browser)
    with page.at_width(width):
        browser.get((tool.folder / "report/index.html").as_uri())
        page.wait(
            "document.images.length == 26 && [...document.images].every(i => i.naturalWidth == 40)"
        )
        assert page.texts("#totals") == [f"{NAME}.txt"] and page.overflowing() == []
        assert page.texts("#ranking td:first-child")[1:] == page.texts(".mode h2")
    assert browser.get_log("browser") == []


@pytest.fixture(scope="module")
def gallery(tmp_path_factory):
    tool = Tool(tmp_path_factory.mktemp("gallery"))
    triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
    for name in [NAME, ".hidden/a:b", "long" * 40, *(f"{index:04}" for index in range(1995))]:
        tool.write(f"in/{name}.obj", triangle)
    tool.write("in/warned.obj", "usemtl </pre><img/src=x>\n" + triangle)
    tool.write("in/zzz.obj", triangle + "f 1 2 <b>")
    plain = ["--size=40x40", "--samples=1", "--with=light off"]
    tool.run("preview", "in", "-d", "out", "--report=report", *plain, status=2)
    shutil.rmtree(tool.folder / "out")
    return (tool.folder / "report").rename(tool.folder / "moved") / "index.html"


@pytest.mark.parametrize("width, columns", [(375, 2), (1400, 5)])
def test_a_gallery_of_2000_models(browser, gallery, width, columns):
    page = Page(browser)
    with page.at_width(width):
        browser.get(gallery.as_uri())
        names = page.texts("li h2")
        assert len(names) == 2000 and names[0] == "zzz" and NAME in names
        assert page.texts("#totals") == ["1999 images, 1 failed"]
        assert "in/zzz.obj: error" in page.find("#failed .log").text
        assert "</pre><img/src=x>" in page.texts("#drawn .log")[0]
        cards = browser.find_elements("css selector", "#drawn li:nth-child(-n+12)")
        assert len({card.rect["x"] for card in cards}) == columns
        page.wait("document.images[0].naturalWidth == 40")
        assert (
            browser.execute_script("return [...document.images].filter(i => i.complete).length")
            < 400
        )
        for words in ("a<b", "longlong", "a:b"):
            page.find("#filter").clear()
            page.find("#filter").send_keys(words)
            assert len(page.texts("li:not([hidden])")) == 1
            page.wait("document.querySelector('li:not([hidden]) img').naturalWidth == 40")
            assert page.overflowing() == []
    assert browser.get_log("browser") == []
