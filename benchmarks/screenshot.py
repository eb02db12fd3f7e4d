"""Rewrites docs/screenshot.png from the real page: python -m benchmarks.screenshot"""

from pathlib import Path

from benchmarks.browser import chromium
from benchmarks.server import serving

PICTURE = Path(__file__).parents[1] / "docs/screenshot.png"


def main() -> None:
    with serving("--workers", "1") as url, chromium() as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 1300}, color_scheme="light")
        page.goto(url)
        page.get_by_role("button", name="In test").click()
        page.wait_for_selector("[data-state=answered]")
        page.mouse.move(0, 0)
        last = page.locator("#change").bounding_box()
        assert last is not None
        bottom = last["y"] + last["height"] + 12
        page.screenshot(path=PICTURE, full_page=True, clip={"x": 0, "y": 0, "width": 1400, "height": bottom})
    print(f"{PICTURE.name}: {PICTURE.stat().st_size // 1000} KB")


if __name__ == "__main__":
    main()
