"""Play the guide's example, and take its pictures and the README's: make screenshot

It fails if a figure that the guide gives in bold is not on the screen of that section's picture.
"""

import io
import re
import sys
import tempfile

from PIL import Image
from playwright.sync_api import sync_playwright

from testbed.server import ROOT, Server, launch_chromium
from testbed.tab import Tab

DOCS = ROOT / "docs"
WINDOW = {"width": 1280, "height": 700}

SKILLS = {"Equivalent fractions": 80, "Simplifying": 65, "Common denominators": 60, "Adding numerators": 75}
PREREQUISITES = [("s1", "s2"), ("s1", "s3")]
# Each with the numbers of its skills, and how many of 100 get it right.
QUESTIONS = [
    ("1/2 = ?/8", "1", 85),
    ("Which equals 3/5?", "1", 80),
    ("Simplify 6/8", "2", 75),
    ("Simplify 15/40", "2", 65),
    ("Larger: 2/3 or 3/5?", "3", 70),
    ("Order 1/2, 3/8, 2/3", "3", 65),
    ("1/5 + 2/5", "4", 80),
    ("1/2 + 1/3", "3 4", 60),
    ("1/6 + 1/3, simplified", "2 3 4", 50),
    ("1/8 + 3/8, simplified", "2 4", 60),
]
ANSWERS = {"Simplify 6/8": "right", "1/5 + 2/5": "right", "1/2 + 1/3": "wrong"}


def draw(tab):
    tab.start("Blank model")
    tab.page.get_by_role("textbox", name="Model name").fill("Adding fractions")
    tab.keys.press("Enter")
    tab.press("+ Skill").paste("\n".join(SKILLS))
    tab.press("+ Question").paste("\n".join(label for label, _, _ in QUESTIONS))
    for _, needs, _ in QUESTIONS:
        tab.keys.type(f"{needs}\n")
    for first, then in PREREQUISITES:
        tab.settle().link(first, then)
    tab.settle().keys.press("Escape")


def fill_sheet(tab):
    first = QUESTIONS[0][0]
    tab.go("Numbers").paste("\n".join(map(str, SKILLS.values())))
    tab.choose(f"Kind of {first}", "4 options")
    tab.page.get_by_role("button", name="give every row below this kind").first.click()
    tab.settle().page.get_by_role("textbox", name=f"Share for {first}").click()
    tab.paste("\n".join(str(share) for _, _, share in QUESTIONS))
    tab.press("As in a real class")


def select_link(tab):
    tab.go("Draw").select("q8").press("Common denominators λ", exact=False)


def try_learner(tab):
    tab.trial()
    for question, answer in ANSWERS.items():
        tab.mark(question, answer)
    tab.choose_skill("s3")


def score_class(tab):
    tab.go("Classes").upload("guide-class.csv", (DOCS / "guide-class.csv").read_bytes())


STEPS = {
    "pictures/draw.png": draw,
    "pictures/sheet.png": fill_sheet,
    "screenshot.png": select_link,
    "pictures/sensitivity.png": try_learner,
    "pictures/class.png": score_class,
    "pictures/update.png": lambda tab: tab.press("See the numbers"),
    "pictures/export.png": lambda tab: tab.go("Export"),
}


def take_picture(tab, name):
    """With a palette, which makes the file far smaller."""
    tab.settle().mouse.move(0, 0)
    picture = Image.open(io.BytesIO(tab.page.screenshot(style=".toasts { display: none !important }")))
    picture.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(DOCS / name, optimize=True)


def figures_not_shown(tab, name):
    sections = (DOCS / "guide.md").read_text(encoding="utf-8").split("\n## ")
    (section,) = (each for each in sections if f"]({name})" in each)
    shown = re.findall(r"\d+(?:\.\d+)?%?", tab.page.inner_text("body"))
    return [f"{name}: {each}" for each in re.findall(r"\*\*([\d.]+%?)\*\*", section) if each not in shown]


def main():
    stale = []
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, sync_playwright() as playwright:
        tab = Tab(launch_chromium(playwright).new_context(viewport=WINDOW), server)
        for name, step in STEPS.items():
            step(tab)
            take_picture(tab, name)
            stale += figures_not_shown(tab, name)
    if stale:
        sys.exit("\n".join(["docs/guide.md gives figures that the app does not show:", *stale]))


if __name__ == "__main__":
    main()
