import io
import json

import pandas
import pytest
from conftest import FIXTURES, command

import spillover

pytestmark = pytest.mark.filterwarnings("ignore::spillover.SpilloverWarning")


def test_every_form_of_a_log_gives_the_commands_model_and_report(clicks, tmp_path):
    report = json.loads(command("fit", clicks, "--out", tmp_path / "model.json"))
    expected = {**report, "model": json.loads((tmp_path / "model.json").read_text())}
    frame = pandas.read_csv(clicks)
    for log in clicks, [str(clicks)], frame, frame.astype({"page": float, "click": bool}), frame.to_dict("records"):
        assert spillover.fit(log) == expected
    chosen = spillover.fit(frame.rename(columns={"slot": "place"}), columns={"slot": "place"}, type="ad-ad", window=1)
    assert (chosen["model"]["model"]["type"], chosen["model"]["model"]["window"]) == ("ad-ad", 1)


def test_a_grid_is_fitted_from_its_slots_or_from_its_rows_and_columns(clicks):
    frame = pandas.read_csv(clicks)
    fitted = spillover.fit(frame, grid_columns=2, type="neighbours")
    assert (fitted["model"]["version"], fitted["model"]["model"]["columns"]) == (3, 2)
    tiles = frame.assign(y=(frame.slot + 1) // 2, x=(frame.slot + 1) % 2 + 1).drop(columns="slot")
    assert spillover.fit(tiles, grid_columns=2, type="neighbours", columns={"row": "y", "column": "x"}) == fitted


def test_predictions_are_the_commands_and_stay_with_their_rows(clicks, tmp_path):
    command("fit", clicks, "--type", "cascade", "--out", tmp_path / "model.json")
    model = spillover.Model(tmp_path / "model.json")
    expected = pandas.read_csv(io.StringIO(command("predict", clicks, "--model", tmp_path / "model.json")))
    shuffled = pandas.read_csv(clicks).sample(frac=1, random_state=1)
    predicted = spillover.predict(shuffled, model)
    pandas.testing.assert_frame_equal(predicted.sort_index(), expected, rtol=1e-12, atol=0)
    assert "clickRate" not in shuffled
    for log in clicks, expected.drop(columns="clickRate").to_dict("records"):
        result = spillover.predict(log, model)
        assert [row["clickRate"] for row in result["rows"]] == list(predicted.sort_index()["clickRate"])
        assert result["logLoss"] == pytest.approx(predicted.attrs["logLoss"])


def test_a_row_that_is_a_page_gets_a_list_of_rates():
    pages = pandas.DataFrame({"page": [1, 2], "ads": [["a", "b"], []], "clicks": [[0, 1], []]})
    assert list(spillover.predict(pages, {"version": 1, "slots": [1, 0.5]})["clickRate"]) == [[1, 0.5], []]


def test_parquet_is_read_with_the_wheels_own_reader():
    assert spillover.predict(FIXTURES / "nested.parquet", {"version": 1, "slots": 6})["pages"] > 0


def test_bad_rows_are_all_named_or_else_skipped():
    log = pandas.DataFrame({"page": [1, 2, 3], "slot": [1, 1, 1.5], "ad": ["a", None, "a"], "click": [1, 0, 0]})
    with pytest.raises(spillover.InvalidLog, match="skip_bad_rows=True") as raised:
        spillover.fit(log)
    assert ([error["line"] for error in raised.value.errors], raised.value.count) == ([2, 3], 2)
    with pytest.warns(spillover.SpilloverWarning, match="skipped 2 bad rows"):
        predicted = spillover.predict(log, {"version": 1, "slots": 1}, skip_bad_rows=True)
    assert list(predicted["clickRate"].isna()) == [False, True, True]
    for empty in [], log.iloc[:0]:
        with pytest.raises(spillover.InvalidLog):
            spillover.fit(empty)


def test_predictions_count_clicks_by_slot_and_by_a_column():
    log = [{"page": page, "slot": 1, "ad": "a", "click": page % 2, "device": "tv"} for page in range(100)]
    model = {"version": 1, "slots": [1], "fallbacks": [{"quality": 0.25}]}
    ratios = spillover.predict(log, model, by=["device"])["ratios"]
    assert [(each["column"], each["value"], each["ratio"]) for each in ratios] == [
        ("slot", "1", 0.5),
        ("device", "tv", 0.5),
    ]
