import shutil
import subprocess

import pytest

from browsing import open_page
from jobs import result_of

JOBS = (
    "ret670-calc",
    "rnt565-classic",
    "oltcmodel-calc",
    "backupcentral-calc",
    "ret670-plan",
    "ret670-fleet",
)
# The printable width of A4 between our margins, in CSS pixels.
A4 = round(176 / 25.4 * 96)


@pytest.mark.parametrize("lang", ["en", "uk"])
def test_a_browser_lays_out_the_maths_within_a4_and_asks_for_nothing(tmp_path, lang):
    with open_page(A4) as (page, requests):
        page.emulate_media(media="print")
        for job in JOBS:
            path = tmp_path / f"{job}.html"
            result_of(job).save(path, lang=lang)
            page.goto(path.as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") <= A4, job
            if "fleet" not in job:
                assert page.locator("svg").first.bounding_box()["height"] > 200
            if "calc" in job:
                above, below = (
                    part.bounding_box() for part in page.locator("mfrac").first.locator("> *").all()
                )
                assert above["y"] + above["height"] <= below["y"]
        assert requests == [(tmp_path / f"{job}.html").as_uri() for job in JOBS]


@pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")), reason="LibreOffice is absent"
)
def test_libreoffice_renders_the_equations(tmp_path):
    result_of("ret670-calc").save(tmp_path / "a.docx", lang="uk")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "pdf", "a.docx"],
        cwd=tmp_path,
        check=True,
    )
    text = subprocess.run(
        ["pdftotext", "a.pdf", "-"], cwd=tmp_path, capture_output=True, check=True
    ).stdout.decode()
    # LibreOffice draws "¿" for what it cannot parse.
    assert ("218,693" in text, "¿" in text) == (True, False)
