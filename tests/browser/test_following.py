"""Parallel classes are kept, outlive the server, sit the test again, and are erased."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from testbed.server import Server
from tests.ui.features.classes.test_following import NAMES, PARALLEL, TEST, drawn


def upload_together(tab, **tables):
    files = [
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": table.to_csv().encode()}
        for name, table in tables.items()
    ]
    tab.page.locator("input[type=file]").set_input_files(files)
    expect(tab.part("class_summary")).to_be_visible()
    return tab.settle()


def test_a_class_is_followed_from_one_day_to_another(new_tab, tmp_path):
    before, after = drawn(0), drawn(0)
    before.iloc[:6, :3], after.iloc[:, :3] = 0, 1
    with Server(tmp_path) as server:
        tab = upload_together(new_tab(server).open(TEST).go("Classes"), first=before, second=PARALLEL["7B"])
        tab.press("Keep these classes on this computer")
        tab.page.get_by_label("Name for “first”").fill("Upper Quillons")
        tab.page.get_by_label("Date of the test").fill("2020-03-04")
        plan = tab.press("Keep").part("class_groups").inner_text()
        address = tab.page.url
        tab.page.goto("about:blank")
        server.kill()
        server.start()

        expect(tab.visit(address).part("class_sources")).to_contain_text("Upper Quillons, second")
        expect(tab.part("class_sources")).to_contain_text("19 learners, 4 Mar 2020")
        assert tab.part("class_groups").inner_text() == plan
        upload_together(tab.press("Other classes"), again=after.rename(index={NAMES[0]: "Z. Quill"}))
        tab.press("Keep this class on this computer").press("Keep").press("Progress")
        assert Axe().run(tab.page, context="[data-part^=progress]").violations_count == 0
        learner = tab.press("The same").part("progress_learners").get_by_role("row", name="Z. Quill")
        expect(learner.locator("td").first).to_contain_text("gained")
        expect(tab.part("progress_skills")).to_contain_text("Most gained: “add”")

        database = server.home / "models.sqlite3"
        assert b"Zuleika Quill" in database.read_bytes()
        tab.press("Delete Z. Quill")
        assert b"Zuleika Quill" not in database.read_bytes()
        tab.page.goto("about:blank")
    assert "Zuleika" not in server.log.read_text()
