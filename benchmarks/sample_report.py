"""Writes docs/sample-report.html from the simulated example run and the starter library."""

from dataclasses import replace
from pathlib import Path

import msls
from engine.analysis import concluded
from engine.declaring import Stage
from engine.library import scratch_library
from engine.problems import Kind, Problem
from tui.dialogue.run_sources import example_run


def main() -> None:
    path = Path(__file__).parents[1] / "docs/sample-report.html"
    warning = "This is a sample. The run is simulated, and a script made the one decision."
    with scratch_library() as library:
        analysis = msls.analyse(library, example_run("EXAMPLE"))
        review = analysis.samples[0].review()
        review.accept(analysis.tables[0][0])
        samples = (analysis.samples[0].with_review(review),)
        notes = ((Stage.READ, Problem("", warning, Kind.REMARK)),)
        msls.write_report(concluded(replace(analysis, samples=samples, notes=notes), library), path)
        page = path.read_text("utf-8").replace(str(library.path), "the starter library")
    path.write_text(page, "utf-8")


if __name__ == "__main__":
    main()
