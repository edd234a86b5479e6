"""Long work in a real browser. A class on a sampled model takes minutes, so it is surely still going."""

from playwright.sync_api import expect

from testbed.workloads import cohort, scattered

_DONE = "document.querySelector('.waiting-bar progress').value"


def test_work_outlives_clicks_and_can_be_cancelled(tab):
    model, page = scattered(40, 200, 6), tab.page
    bar, posteriors = page.locator(".waiting-bar"), tab.part("posteriors")

    tab.load(model).trial()
    before = tab.posteriors()
    page.get_by_role("button", name="All wrong").click()
    expect(page.get_by_text("Out of date. Weighing the answers…").first).to_be_visible()
    expect(posteriors).not_to_have_attribute("aria-busy", "true")
    assert tab.posteriors() != before

    page.get_by_role("link", name="Classes").click()
    table = cohort(model, 200).astype(int).rename(index="Learner {}".format).to_csv(index_label="name")
    expect(tab.part("class_intro")).to_be_visible()
    file = {"name": "class.csv", "mimeType": "text/csv", "buffer": table.encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(bar).to_contain_text("Scoring the class")
    page.wait_for_function(f"{_DONE} >= 2 / 200")
    done = page.evaluate(_DONE)
    tab.go("History")
    expect(bar).to_be_hidden()
    page.get_by_role("link", name="Classes").click()
    expect(bar).to_contain_text("Scoring the class")
    expect(bar.locator("progress[value]")).to_be_visible()
    assert page.evaluate(_DONE) >= done

    tab.press("Cancel").press("Check or change how it was read")
    expect(page.get_by_text("Scoring the class was cancelled.").first).to_be_visible()
    expect(bar).to_be_hidden()
    page.get_by_role("button", name="Start again").first.click()
    expect(bar.get_by_role("button", name="Cancel")).to_be_visible()
    tab.press("Use another file")
    expect(bar).to_be_hidden()
