"""--report, read as a browser would read it."""

import re
from collections import defaultdict
from html.parser import HTMLParser

import pytest

from engine.runs import Fingerprint, Review, read_run
from msls import __version__, analyse_runs
from tests.runs import STRANGE, run_of, write_andi
from tests.samples import ADIPATE, BATCH, entries, flat, simulated

NASTY = "<script>alert(1)</script> $x$ {{7*7}} &amp;"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.open, self.all, self.rows, self.links, self.ids = [], defaultdict(list), [], [], []
        self.feed(path.read_text("utf-8"))
        self.text = flat(self.all["body"][0])
        assert not {"script", "link", "img", "iframe"} & set(self.all)
        assert all(each[0] == "#" and each[1:] in self.ids for each in self.links)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.links += [attributes[each] for each in ("href", "src") if each in attributes]
        self.ids.append(attributes.get("id"))
        self.all[tag].append("")
        self.open += [] if tag == "meta" else [tag]
        self.rows += [[]] if tag == "tr" else []

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        if tag == "td":
            self.rows[-1].append(self.all["td"][-1])

    def handle_data(self, text):
        for tag in set(self.open):
            self.all[tag][-1] += text

    def row(self, cell):
        return next(row for row in self.rows if cell in row)


@pytest.fixture
def report(msls, starter, tmp_path):
    def call(*arguments, status=0):
        ran = msls(*arguments, "--library", starter, "--report", tmp_path / "r.html")
        assert ran.status == status, ran.err
        return Page(tmp_path / "r.html")

    return call


@pytest.fixture
def run(tmp_path):
    compounds = ("ETHANOL", 0.5), ("DIMETHYL ADIPATE", 1.0), ("ANTHRACENE", 1.5)
    return write_andi(tmp_path / "a.cdf", run_of(*compounds))


def test_a_search_says_what_made_it_and_what_went_wrong(report, starter, library, file_of):
    page = report("search", BATCH, file_of("", "empty.txt"), "--set", "ks=0.7", status=1)
    for each in (str(starter), f"({len(library)} records)", __version__, "ks=0.7", "Signature"):
        assert each in page.text
    assert "empty.txt" in page.all["dd"][3]
    assert len(page.all["article"]) == len(entries(BATCH))
    assert "Dimethyl adipate" in page.row(ADIPATE)


@pytest.mark.parametrize(
    "options",
    [("--method", "nies,pbm"), ("--mode", "M2"), ("--first", "ethanol", "--method", "nies")],
)
def test_every_kind_of_search_lists_its_hit(report, options):
    assert "Dimethyl adipate" in report("search", BATCH, *options).row(ADIPATE)


def test_names_stay_text(report, library, file_of):
    peaks = {50: 100, 333: 1000, 401: 500, 402: 90}
    library.add(simulated(peaks, name=f"Known {NASTY}"))
    library.close()
    listed = "".join(f"{mz} {height}\n" for mz, height in peaks.items())
    page = report("search", file_of(f"Name: {NASTY}\nNum Peaks: 4\n{listed}", "a&b.msp"))
    assert page.row(NASTY)[3] == f"Known {NASTY}"
    assert {NASTY, f"Known {NASTY}"} <= set(page.all["text"])


def test_a_run_has_numbered_peaks_and_a_plot_and_structure_for_each(report, msls, starter, run):
    page = report("run", run)
    assert page.all["h3"] == ["1. Ethanol", "2. Dimethyl adipate", "3. Anthracene"]
    assert page.all["svg"][0].startswith("123")
    assert len(page.all["svg"]) == 1 + 3 * 3
    areas = [
        each["area"] for each in msls("run", run, "--format", "json", "--library", starter).json
    ]
    assert [float(row[-1].replace(",", "")) for row in page.rows[1:4]] == pytest.approx(
        areas, abs=1
    )


def test_crowded_peaks_are_numbered_on_enlarged_parts(report, tmp_path):
    crowd = [({50 + n: 1000, 100 + 3 * n: 600, 200 + n: 300}, 0.3 + n / 10) for n in range(25)]
    page = report("run", write_andi(tmp_path / "a.cdf", run_of(*crowd, minutes=3)))
    parts = [re.search(r"numbers (\d+) to (\d+)", each) for each in page.all["figcaption"][1:]]
    numbers = [range(int(each[1]), int(each[2]) + 1) for each in parts]
    assert len(parts) > 1
    assert [number for part in numbers for number in part] == list(range(1, 26))
    assert all(
        svg.startswith("".join(map(str, its)))
        for its, svg in zip(numbers, page.all["svg"][1:], strict=False)
    )
    assert len(page.all["article"]) == 25


def test_decisions_are_honoured_and_marked(report, library, run):
    (table,) = analyse_runs(library, [run])
    review = Review(str(run), Fingerprint.of(read_run(run)))
    review.reject(table[0])
    review.name(table[1], NASTY)
    review.choose(table[2], library.find(name="pentachlorophenol")[0])
    library.close()
    page = report("run", run)
    assert page.row("◆ rejected")[page.all["th"].index("Area%")] == "-"
    assert "◆ named" in page.row(NASTY)
    assert "◆ chosen" in page.row("Pentachlorophenol")
    assert "The search proposed Anthracene" in page.all["article"][1]
    assert "◆" not in report("run", run, "--no-review").text


def test_by_samples(report, run, tmp_path):
    other = write_andi(tmp_path / "b.cdf", run_of(("ETHANOL", 0.5), ("ANTHRACENE", 1.5)))
    page = report("run", run, other, "--by-samples", "--jobs=1")
    assert page.row("Dimethyl adipate")[-1] == "–"
    assert "S1: a; S2: b." in page.text


def test_screening(report, run, file_of):
    targets = file_of("name,rt_min\nanthracene,1.5\npentachlorophenol,0.75\n", "t.csv")
    page = report("screen", run, "--targets", targets)
    assert "V" in page.row("anthracene")
    assert "not detected" in page.row("pentachlorophenol")
    assert page.all["h3"] == ["1. anthracene"]
    assert len(page.all["svg"]) == 4


@pytest.mark.parametrize("command", ["search", "run", "screen"])
@pytest.mark.parametrize(("name", "said"), [("r.pdf", "ends in .html"), ("no/r.html", "no folder")])
def test_a_wrong_name_is_refused_before_the_work(msls, tmp_path, command, name, said):
    ran = msls(command, BATCH, "--report", tmp_path / name)
    assert (ran.status, ran.out, ran.err.count("\n")) == (1, "", 1)
    assert said in ran.err


def test_no_results_leave_an_earlier_report_alone(msls, file_of):
    earlier = file_of("earlier", "r.html")
    assert "nothing to report" in msls("search", file_of(""), "--report", earlier).err
    assert earlier.read_text() == "earlier"


def test_a_solvent_or_a_blank_does_not_flatten_the_reports_samples(msls, write_run, tmp_path):
    large = ("ETHANOL", 0.5, 5e6)
    line = (
        "run",
        write_run("a.cdf", large, (STRANGE, 1)),
        "--by-samples",
        "--blank",
        write_run("b.cdf", (STRANGE, 1.5), large),
    )
    assert msls(*line, "--report", "r.html").status == 0
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "Taller peaks are cut off" in page and "Rows in grey" in page
