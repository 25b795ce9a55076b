"""Has the msls in a source tree write the files that users keep: `python freeze.py TREE FOLDER`.

frozen/ is its output for release 0.2.0 (commit d37deb1). The runs behind it are simulated.
"""

import shutil
import sys
from pathlib import Path

from cases_0_2 import REVIEW
from observe import msls, using

_CHANGE = "2|ethanol|1|ETHANOL ¥ エタノール|5|0 900|6|A NOTE|8|CCO|7|3|dimethyl adipate|Y|6"


def done(line, typed=""):
    status, out, err = msls(line.split(), typed.replace("|", "\n") + "\n")
    assert not status and "\n*** " not in out.replace("\n*** BEST", ""), out + err
    return out


def main(tree, folder):
    folder = Path(folder).resolve()
    folder.mkdir()
    with using(tree):
        done("import references.msp")
        for ending in ("csv", "xlsx"):
            curves = "--calibration=levels.csv --weighting=1/x"
            done(f"screen --targets=listed.csv {curves} --write-targets=out.{ending}")
            shutil.copy(f"out.{ending}", folder / f"targets.{ending}")
        (folder / "targets.json").write_text(
            done("screen --targets=out.csv --curves --format=json")
        )
        done("--plain", f"{REVIEW}|9|6")
        shutil.copy(".reviewed.cdf.review.json", folder / "review.json")
        done("import indices.csv")
        done("--plain", _CHANGE)
        done("import other.msp")
        (folder / "records.json").write_text(done("show --format=json"))
        done("backup copy")
        (folder / "library").mkdir()
        shutil.copy("copy/data.mdb", folder / "library")


if __name__ == "__main__":
    main(*sys.argv[1:])
