"""The manual agrees with the code, and builds into a site. tests/cli/test_manual.py has the commands."""

import doctest
import html
import re
import shutil
import subprocess
import sys
from pathlib import Path
from pkgutil import resolve_name

import pytest
from markdown.extensions.toc import slugify
from playwright.sync_api import expect, sync_playwright

import noisygate
from testbed.server import NO_CHROMIUM, find_chromium, launch_chromium

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = sorted(DOCS.glob("*.md"))


def text_of(page):
    return page.read_text(encoding="utf-8")


def entries_of_reference():
    return re.findall(r"^::: noisygate\.(.+)", text_of(DOCS / "reference.md"), re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in text_of(page)], ids=lambda page: page.name
)
def test_the_python_examples_give_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("name", ["README.md", "CONTRIBUTING.md"])
def test_links_from_outside_the_site_lead_somewhere(name):
    """Building the site checks its own."""
    links = re.findall(r"\]\((?!https?:)([^)#]+)#?([^)]*)\)", text_of(ROOT / name))
    assert links
    for target, anchor in links:
        assert (ROOT / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.+)", text_of(ROOT / target), re.MULTILINE)
            assert anchor in [slugify(heading, "-") for heading in headings], target


def test_the_site_and_the_readme_list_every_page_in_one_order():
    in_site = re.findall(r"- (\S+\.md)", text_of(ROOT / "mkdocs.yml"))
    in_readme = re.findall(r"^\| \[.*?\]\(docs/(.+?)\)", text_of(ROOT / "README.md"), re.MULTILINE)
    assert sorted(in_site) == [page.name for page in PAGES]
    assert in_site == ["index.md", *in_readme]


def test_the_reference_has_the_public_names_and_no_others():
    analyses = re.findall(r"^\| `(\w+\.[\w.]+)` \|", text_of(DOCS / "python.md"), re.MULTILINE)
    promised = {resolve_name(f"noisygate.{name}") for name in (*noisygate.__all__, *analyses)}
    assert {resolve_name(f"noisygate.{name}") for name in entries_of_reference()} == promised


@pytest.mark.parametrize(
    "name", ["guide", "drawing", "numbers", "answers", "classes", "progress", "experts", "tutor"]
)
def test_what_a_teacher_is_told_to_press_is_in_the_app(name):
    """Those words are in bold. So are figures, which `make screenshot` checks, and a few whole sentences."""
    files = [each for each in (ROOT / "noisygate").rglob("*") if each.suffix in (".py", ".js", ".html")]
    app = " ".join(map(text_of, files))
    bold = " › ".join(re.findall(r"\*\*(.+?)\*\*", " ".join(text_of(DOCS / f"{name}.md").split())))
    labels = [each for each in bold.split(" › ") if not re.search(r"\d|[.λ]$", each)]
    assert labels
    assert [each for each in labels if each not in app] == []


@pytest.mark.parametrize("name", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_the_files_and_folders_that_are_named_exist(name):
    """A name may leave out the folders above it."""
    tops = [ROOT / top for top in ("noisygate", "pages", "tests", "testbed", "benchmarks")]
    paths = [each.as_posix() for each in (*ROOT.iterdir(), *(one for top in tops for one in top.rglob("*")))]
    named = set(re.findall(r"`([\w/]+(?:\.py|\.js|\.css|/))`", text_of(ROOT / name))) - {"site/"}
    assert named
    assert [each for each in named if not any(path.endswith(f"/{each.strip('/')}") for path in paths)] == []


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    shutil.copy(ROOT / "mkdocs.yml", folder)
    for name in ("docs", "noisygate"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    subprocess.run([sys.executable, "-m", "zensical", "build", "--strict"], cwd=folder, check=True)
    return folder / "site"


@pytest.mark.slow
def test_the_built_reference_shows_no_internal_name(site):
    (page,) = re.findall("<article.*</article>", text_of(site / "reference.html"), re.DOTALL)
    shown = html.unescape(re.sub("<[^>]+>", "", page))
    public = entries_of_reference()
    assert "fit(model, table, weight=10.0, *, progress=None)" in shown
    paths = set(re.findall(r"\bnoisygate\.([\w.]*\w)", shown))
    assert paths >= set(public)
    assert [each for each in paths if each not in public and each.rpartition(".")[0] not in public] == []
    constants_and_classes = set(re.findall(r"\b(?:[A-Z]+_[A-Z_]+|(?:[A-Z][a-z]+){2,})\b", shown))
    assert constants_and_classes - set(public) <= {"DataFrame", "TemporaryDirectory"}


@pytest.mark.slow
def test_the_site_is_searched_from_its_folder_and_asks_no_host(site):
    assert find_chromium(), NO_CHROMIUM
    asked = []
    with sync_playwright() as playwright:
        context = launch_chromium(playwright).new_context(offline=True)
        context.on("request", lambda request: asked.append(request.url))
        page = context.new_page()
        page.goto((site / "index.html").as_uri())
        page.get_by_role("button", name="Search").click()
        page.get_by_role("combobox").fill("tetrachoric")
        page.locator("a[href*='fitting.html']", has_text="tetrachoric").click()
        expect(page.get_by_role("heading", level=1)).to_contain_text("Calibrating")
        page.goto((site / "reference.html").as_uri())
    assert asked
    assert [url for url in asked if not url.startswith(("file:", "data:"))] == []
