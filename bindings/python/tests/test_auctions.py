import gzip
import hashlib
import json
import pickle
from decimal import Decimal

import numpy
import pandas
import pytest
from conftest import EXAMPLES, FIXTURES, command, example, lines

import spillover

BAD = {"id": "bad", "slots": 1, "reserv": 1, "ads": [{"id": "a", "bid": float("nan")}, {"id": "b", "bid": -1}]}


def plain(value):
    return json.loads(spillover.dumps(value))


@pytest.mark.parametrize("name", ["first.json", "search.json", "shop-page.json", "video.json"])
@pytest.mark.parametrize("verb, options, flags", [
    ("run", {}, ""),
    ("run", {"allocator": "rank", "reserve": Decimal("1.5"), "seed": 3}, "--allocator rank --reserve 1.5 --seed 3"),
    ("run", {"pricing": "gsp", "rules": {"maxAds": 1}}, "--pricing gsp --max-ads 1"),
    ("run", {"window": 1, "empty_slot": "resets"}, "--window 1 --empty-slot resets"),
    ("run", {"record": True}, "--record"),
    ("run", {"prices": "later"}, "--prices later"),
    ("explain", {"thresholds": True}, "--thresholds"),
    ("audit", {"allocator": "rank"}, "--allocator rank"),
    ("compare", {"mechanisms": ["exact:first-price"]}, "--mechanism exact:first-price"),
])
@pytest.mark.filterwarnings("ignore::spillover.SpilloverWarning")
def test_each_function_gives_what_its_command_gives(name, verb, options, flags):
    result = getattr(spillover, verb)(example(name), **options)
    assert [plain(result)] == lines(command(verb, EXAMPLES / name, *flags.split()))


def test_a_slate_priced_later_gets_the_prices_of_one_priced_at_once():
    auction = example("search.json")
    at_once = spillover.run(auction)
    record = spillover.run(auction, prices="later", record=True)

    assert spillover.price(record) == at_once
    assert spillover.price([record], time_limit_ms=5000) == [at_once]
    clicked = spillover.price(record, ad=at_once["slots"][1]["ad"])
    assert [slot.get("price") for slot in clicked["slots"]] == [None, at_once["slots"][1]["price"], None, None]


@pytest.mark.parametrize("name", ["bids.parquet", "bids.xlsx", "report.zip"])
@pytest.mark.filterwarnings("ignore::spillover.SpilloverWarning")
def test_files_are_read_as_the_command_reads_them(name):
    assert plain(spillover.run(FIXTURES / name, slots=2)) == lines(command("run", FIXTURES / name, "--slots", 2))


def test_records_are_verified():
    record = spillover.run(example("search.json"), record=True)
    assert spillover.verify(record) == {"id": record["id"], "verdict": "confirmed", "faults": []}
    assert 30 < len(spillover.verify([record] * 100, sample=0.5, time_limit_ms=60_000)) < 70
    top = record["outcome"]["slots"][0]
    right = top["price"]
    top["price"] += Decimal("0.002")
    [report] = spillover.verify([record])
    assert (report["verdict"], report["faults"][-1]["rightPrice"]) == ("wrong", right)
    with pytest.raises(spillover.InvalidAuction, match="outcome: is required"):
        spillover.verify(example("search.json"))


@pytest.mark.filterwarnings("ignore::spillover.SpilloverWarning")
def test_a_gzipped_model_file_is_named_by_its_own_bytes(tmp_path):
    stored = gzip.compress((EXAMPLES / "listings.model.json").read_bytes())
    (tmp_path / "model.json.gz").write_bytes(stored)
    records = spillover.run(pandas.read_csv(EXAMPLES / "listings.csv"), model=tmp_path / "model.json.gz", record=True)
    assert {record["outcome"]["model"] for record in records} == {hashlib.sha256(stored).hexdigest()[:12]}
    assert {report["verdict"] for report in spillover.verify(records)} == {"confirmed"}


def test_money_keeps_its_digits_and_meta_returns_as_given():
    long = Decimal("123456789.1234561234567891")
    meta = {"price": 0.1, "bids": [1, long], "text": "é\u0000"}
    auction = {"slots": 1, "meta": meta, "ads": [{"id": "a", "bid": long + 1, "reserve": long}]}
    outcome = spillover.run(auction)
    assert (outcome["slots"][0]["price"], outcome["meta"]) == (long, meta)
    explained = spillover.explain({"slots": 1, "ads": [{"id": "a", "bid": 2}, {"id": "b", "bid": numpy.float32(0.1)}]})
    assert [(ad["bid"], type(ad["bid"])) for ad in explained["ads"]] == [(2, Decimal), (Decimal("0.1"), Decimal)]
    assert type(explained["outcome"]["revenue"]) is float


def test_a_refusal_has_all_the_faults_and_survives_pickling():
    with pytest.raises(spillover.InvalidAuction, match="did you mean 'reserve'") as raised:
        spillover.run(BAD)
    for refusal in raised.value, pickle.loads(pickle.dumps(raised.value)):
        assert refusal.id == "bad"
        assert [error["path"] for error in refusal.errors] == ["reserv", "ads[0].bid", "ads[1].bid"]


def test_a_batch_loses_nothing_to_a_refusal():
    batch = [example("first.json"), BAD, example("search.json"), BAD]
    with pytest.raises(spillover.InvalidAuction, match="2 of 4 auctions refused") as raised:
        spillover.run(iter(batch))
    assert [error["line"] for error in raised.value.errors] == [2, 2, 2, 4, 4, 4]
    with pytest.warns(spillover.SpilloverWarning, match="2 of 4 auctions refused"):
        kept = spillover.run(batch, strict=False)
    assert kept == raised.value.result
    assert ["errors" in each for each in kept] == [False, True, False, True]
    with pytest.warns(spillover.SpilloverWarning):
        assert spillover.compare(batch, strict=False, bidders="fixed")["auctions"] == 2
    assert spillover.run([]) == []


@pytest.mark.parametrize("call, error, message", [
    (lambda: spillover.run({}, timeLimitMs=1), ValueError, "did you mean 'time_limit_ms'"),
    (lambda: spillover.run({}, pricing="vgc", threads=0), ValueError, "(?s)did you mean 'vcg'.*from 1 to 1024"),
    (lambda: spillover.run({}, reserve=float("inf")), ValueError, "Out of range"),
    (lambda: spillover.compare({}, pricing="gsp"), ValueError, "pricing: is not a field"),
    (lambda: spillover.compare({}, mechanisms=["rank:vcg"]), ValueError, "not truthful"),
    (lambda: spillover.compare([]), spillover.InvalidAuction, "no auction"),
    (lambda: spillover.run([{}], columns={"bit": "x"}), ValueError, "columns: .*'bid'"),
    (lambda: spillover.run({"meta": object()}), TypeError, "object has no form in JSON"),
    (lambda: spillover.run([1]), TypeError, "expected an auction"),
    (lambda: spillover.run("nowhere.json"), FileNotFoundError, "nowhere.json"),
    (lambda: spillover.run({}, model={"version": 1, "slots": [2]}), spillover.InvalidModel, r"slots\[0\]"),
    (lambda: spillover.run({"\x1b[2J": 1}), spillover.InvalidAuction, r"\\x1b\[2J"),
])
def test_a_wrong_call_says_why(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_warnings_are_pythons_and_name_the_callers_line():
    auction = {"slots": 1, "ads": [{"id": "a", "bid": 1}], "rules": {"maxPerGroup": 1}}
    with pytest.warns(spillover.SpilloverWarning) as heard:
        spillover.run(auction)
        spillover.run([auction] * 3)
    assert [(each.message.kind, each.message.path, each.filename) for each in heard] == [
        ("noEffect", "rules.maxPerGroup", __file__)
    ] * 2
    assert "for 3 of 3 auctions" in str(heard[1].message)


@pytest.mark.filterwarnings("ignore::spillover.SpilloverWarning")
def test_a_model_may_come_in_any_form(tmp_path):
    path = EXAMPLES / "listings.model.json"
    (tmp_path / "model.gz").write_bytes(gzip.compress(path.read_bytes()))
    expected = lines(command("run", EXAMPLES / "listings.csv", "--model", path))
    pickled = pickle.loads(pickle.dumps(spillover.Model(path)))
    for model in path, str(path), pickled:
        assert plain(spillover.run(EXAMPLES / "listings.csv", model=model)) == expected

    # These are other bytes, so the outcomes name them by other hashes.
    for model in example(path.name), tmp_path / "model.gz":
        outcomes = plain(spillover.run(EXAMPLES / "listings.csv", model=model))
        assert [{**outcome, "model": expected[0]["model"]} for outcome in outcomes] == expected


def test_a_frame_of_ads_gives_a_frame_of_slots_whatever_its_types():
    ads = pandas.DataFrame({
        "auction": pandas.Categorical(["x", "y", "x", "x"]),
        "ad": [101.0, 102.0, 103.0, 104.0],
        "Max CPC": [Decimal("4.1"), 2, 3.123456, numpy.int64(1)],
        "quality": numpy.array([0.1, 0.2, 0.1, 0.3], dtype="float32"),
        "reserve": pandas.array([None, 1, None, None], dtype="Int64"),
        "group": ["Total", None, "Total", numpy.nan],
        "tags": [["a, b"], [], numpy.array(["c"]), None],
        "meta": [{"k": 1}, None, None, None],
        "seen": pandas.to_datetime(["2026-01-01", None, "2026-01-02", "2026-01-03"]),
    }).set_index("auction")
    auctions = [
        {"id": "x", "ads": [
            {"id": 101, "bid": 4.1, "quality": 0.1, "group": "Total", "tags": ["a, b"], "meta": {"k": 1}},
            {"id": 103, "bid": 3.123456, "quality": 0.1, "group": "Total", "tags": ["c"]},
            {"id": 104, "bid": 1, "quality": 0.3},
        ]},
        {"id": "y", "ads": [{"id": 102, "bid": 2, "quality": 0.2, "reserve": 1}]},
    ]
    options = {"slots": [1, 0.5], "rules": {"maxPerGroup": 1}}
    with pytest.warns(spillover.SpilloverWarning, match="'seen'"):
        frame = spillover.run(ads, **options)
        expected = spillover.run(auctions, **options)
        explained = spillover.explain(ads, **options)
    assert list(frame["auction"]) == ["x", "x", "y", "y"]
    for name in "ad", "price", "clickRate", "meta":
        values = [slot.get(name) for outcome in expected for slot in outcome["slots"]]
        assert list(frame[name].dropna()) == [value for value in values if value is not None]
    assert list(explained["ad"][~explained["shown"]]) == ["103"]


def test_a_frames_faults_name_its_rows_and_columns():
    with pytest.raises(spillover.InvalidAuction, match="the column bid is missing"):
        spillover.run(pandas.DataFrame({"ad": ["a"], "offer": [1]}), slots=1)
    ads = pandas.DataFrame({"auction": [1, 2, 2], "ad": ["a", "a", "b"], "offer": [1, 1, numpy.inf]})
    with pytest.warns(spillover.SpilloverWarning):
        frame = spillover.run(ads, slots=1, columns={"bid": "offer"}, strict=False)
    assert list(frame["error"].notna()) == [False, True]
    assert "line 3" in frame["error"][1]


def test_a_grid_that_shows_a_product_once_is_run_as_the_command_runs_it():
    path = EXAMPLES / "shop-phone.json"
    assert plain(spillover.explain(example("shop-phone.json"))) == json.loads(command("explain", path))
    twice = spillover.run(example("shop-phone.json"), rules={"showOnce": False})
    assert plain(twice) != json.loads(command("run", path))


def test_proposals_are_the_commands_and_scored_ones_make_a_record():
    auction = example("search.json")
    proposed = command("propose", EXAMPLES / "search.json", "--count", "9")
    assert spillover.propose(auction, count=9) == json.loads(proposed)
    batches = []

    def score(slates):
        batches.append(len(slates))
        return numpy.full((len(slates), len(slates[0])), 0.1, dtype=numpy.float32)

    record = spillover.run_scored(auction, score, count=9, rounds=2, pricing="gsp", reserve=0.5, record=True)
    assert (batches, len(record["slates"]), record["outcome"]["allocator"]) == ([9, 9], 18, "listed")
    assert spillover.verify(record)["verdict"] == "confirmed"
    with pytest.raises(ValueError, match="but gave click rates for 0"):
        spillover.run_scored(auction, lambda slates: [])
