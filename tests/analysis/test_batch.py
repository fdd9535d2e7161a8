import pytest

import srgm_plugins as srgm
from tests import half_logistic

HISTORIES = {
    "sys3": srgm.example("sys3"),
    "no history": [3, 5],
    "unread": srgm.DataError("no such file"),
    "counts": srgm.FailureCounts([1, 2, 3, 4, 5, 6], [9, 7, 4, 4, 1, 2]),
}


def test_each_history_gets_its_own_analysis_or_error():
    batch = srgm.analyze_many(HISTORIES, horizon=2, target_rate=0.5)
    assert list(batch.errors) == ["no history", "unread"]
    assert batch["counts"].forecast() == srgm.analyze(HISTORIES["counts"]).forecast(2)
    rows = [dict(zip(batch.table().columns, row, strict=True)) for row in batch.table().rows]
    assert [row["target"] for row in rows] == ["met", None, None, "not met"]
    with pytest.raises(srgm.DataError, match="Expected a failure history"):
        batch["no history"]


def test_a_wrong_setting_stops_the_batch_at_once():
    with pytest.raises(srgm.InputError, match="Did you mean 'horizon'"):
        srgm.analyze_many(HISTORIES, horizen=2)


def test_a_dask_cluster_gives_the_same_results(register):
    distributed = pytest.importorskip("distributed")
    register(half_logistic.__file__)
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        remote = srgm.analyze_many(HISTORIES, executor=client.get_executor())
        assert remote.to_dict() == srgm.analyze_many(HISTORIES).to_dict()
        assert "half-logistic" in remote["sys3"].weights

        # A plugin that a worker cannot load must not be left out in silence.
        register(
            describe=lambda: srgm.ModelInfo("local", half_logistic.describe().parameters),
            mvf=half_logistic.mvf,
        )
        lacking = srgm.analyze_many([HISTORIES["sys3"]], executor=client.get_executor())
        assert "lacks the model local" in str(lacking.errors["1"])


def test_the_summary_shows_units_reversals_and_how_each_was_read():
    relapse = srgm.FailureCounts(range(1, 15), [40, 30, 22, 15, 10, 6, 4, 2, 1, 1, 4, 8, 12, 16])
    shown = str(srgm.analyze_many({"sys3": HISTORIES["sys3"], "relapse": relapse}, models=["go"]))
    for words in " hours", "per period", "units differ", "improving", "sys3: Source:":
        assert words in shown
    assert "improving" not in next(line for line in shown.split("\n") if "relapse" in line)


def test_the_overview_has_the_cautions_of_each_analysis():
    weeks = range(1, 13)
    steady = srgm.FailureCounts(weeks, [30, 28, 27, 25, 24, 22, 21, 20, 19, 18, 17, 16])
    paused = srgm.FailureCounts(weeks, [30, 28, 27, 25, 24, 22, 21, 20, 19, 18, 0, 0])
    shown = str(srgm.analyze_many({"steady": steady, "paused": paused}, models=["go"]))
    assert "paused: Failures have dropped sharply" in shown
    assert "steady: " not in shown
