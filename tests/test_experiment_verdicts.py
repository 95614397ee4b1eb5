"""The verdicts on made-up runs whose right verdict is plain, and on the book's."""

import pandas as pd
import pytest

from mpcarc.cli import main
from mpcarc.generators import entries, optimum
from mpcarc.tools.experiments import Run
from mpcarc.tools.experiments.planning import describe
from mpcarc.tools.experiments.store import COLUMNS
from mpcarc.tools.experiments.verdicts import CLAIMS, verdicts

ALL_CUTS = "On A.2, all the cuts together beat the first class alone"
ROOT = "The root proves all of A.1"


def row(run, proven=True, seconds=1, share=0.5, **more):
    """A run that ends with a proof, or with this share of the optimum."""
    best = optimum(run.instance)
    ending = {"status": "optimal" if proven else "time_limit", "objective": best if proven else share * best}
    return describe(run) | ending | {"bound": best, "cpu_seconds": seconds, "tree_nodes": 1, "cuts": 0} | more


def stored(folder, rows):
    pd.DataFrame(rows, columns=COLUMNS).to_csv(folder / "runs.csv", index=False)
    return folder / "runs.csv"


@pytest.mark.parametrize(
    ("wins", "losses", "orders", "verdict"),
    [
        (20, 0, 1, "confirmed"),
        (0, 20, 1, "contradicted"),
        (6, 0, 1, "too close to call"),
        (6, 0, 3, "too close to call"),
    ],
)
def test_a_duel_allows_for_the_other_tests_and_counts_an_instance_once(wins, losses, orders, verdict, tmp_path):
    rows = [
        row(Run(line.name, method, shuffle=order), proven=k < count)
        for method, count in [("f2+rc", wins), ("f2+tc", losses)]
        for k, line in enumerate(entries("A2"))
        for order in range(orders)
    ]
    assert verdicts(stored(tmp_path, rows)).at[ALL_CUTS, "verdict"] == verdict


def test_a_winner_with_fewer_proofs_gets_no_verdict(tmp_path):
    rows = [row(Run(line.name, "f2+rc"), proven=False, share=0.9) for line in entries("A2")]
    rows += [row(Run(line.name, "f2+tc"), proven=k < 3) for k, line in enumerate(entries("A2"))]
    assert verdicts(stored(tmp_path, rows)).at[ALL_CUTS, "verdict"] == "depends on the measure"


@pytest.mark.parametrize(
    ("plain", "helped", "groups", "verdict"),
    [
        (0, 0, 27, "confirmed"),
        (4, 3, 27, "contradicted"),
        (4, 0, 27, "depends on the heuristic"),
        (0, 0, 26, "untested"),
    ],
)
def test_a_claim_about_every_instance(plain, helped, groups, verdict, tmp_path):
    rows = [
        row(Run(line.name, method), tree_nodes=5 if k < exceptions else 1)
        for method, exceptions in [("f2+tc", plain), ("f2+tc:heuristic", helped)]
        for k, line in enumerate(entries("A1", first=True)[:groups])
    ]
    assert verdicts(stored(tmp_path, rows)).at[ROOT, "verdict"] == verdict


def test_our_own_refusals_are_no_evidence(tmp_path):
    rows = [row(Run(line.name, "f1"), **({"status": "refused"} if line.n > 100 else {})) for line in entries()]
    assert verdicts(stored(tmp_path, rows)).at["F1 is limited by its size", "verdict"] == "untested"


def test_no_runs_give_no_verdict(tmp_path, capsys):
    assert set(verdicts(file := stored(tmp_path, []))["verdict"]) == {"untested"}
    assert main(["experiment", "--table", "verdicts", "--results", str(file)]) == 0
    assert capsys.readouterr().out.count("Not run") == len(CLAIMS) - 1


def test_the_books_verdicts_draw_on_all_its_tables():
    table = verdicts()
    large = "Branch-and-cut still proves A.1 at 1,000 and 2,000 nodes"
    assert table.at["On B, the later classes of cuts gain nothing at the root", "verdict"] == "cannot fail here"
    assert table.at[large, "evidence"].startswith("It proves 14 of 18, in up to 600 s each.")
    untested = table.index[table["verdict"] == "untested"]
    assert list(untested) == [large, "In the airline's months, the optimum leaves nodes out"]
