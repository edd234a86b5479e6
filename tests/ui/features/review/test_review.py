import re

from testbed.oracles import build


def test_a_finding_leads_to_its_place(screen):
    screen.open(build({"s": 0.5, "idle": 0.5}, {"q": ("or", 0.2, {"s": 0.2})})).go("Review")
    assert re.search(r"≈ \d+\.\d% ± ", screen.text("simulation"))
    screen.press("Show me", within=screen.page.find(".//*[@id='finding-untested_skill']"))
    assert screen.props["editor"]["selected"] == {"skill": "idle"}
