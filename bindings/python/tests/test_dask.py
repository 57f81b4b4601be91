import gzip
import os
import random
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas
import pytest
from conftest import EXAMPLES, command, lines
from distributed import Client, LocalCluster

import spillover
import spillover.dask

pytestmark = pytest.mark.filterwarnings("ignore::spillover.SpilloverWarning")

# Owners bid their values under both, which saves their turns.
TRUTHFUL = {"mechanisms": ["exact:vcg", "single-slot"]}


def cluster(processes):
    return LocalCluster(
        n_workers=2, threads_per_worker=1, processes=processes, protocol="tcp://", host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )


@pytest.fixture(scope="module")
def client():
    with cluster(processes=False) as local, Client(local, set_as_default=False) as connected:
        yield connected


@pytest.fixture(scope="module")
def auctions():
    """More than a sample holds, and some that are refused."""
    made = command("generate", "retail", "--count", 2600, "--ads", 5, "--slots", 2).splitlines()
    return [line if number % 97 else "{broken" for number, line in enumerate(made)]


def write_parts(folder, auctions, count):
    cuts = [0, *sorted(random.Random(count).choices(range(len(auctions)), k=count - 1)), len(auctions)]
    folder.mkdir()
    for number in range(count):
        (folder / f"{number:03}.jsonl").write_text("".join(f"{a}\n" for a in auctions[cuts[number]:cuts[number + 1]]))
    return sorted(folder.iterdir())


def joined(parts):
    return "".join(Path(part).read_text() for part in parts)


def test_a_comparison_is_the_single_machines_whatever_the_partition(client, auctions, tmp_path):
    whole = write_parts(tmp_path / "whole", auctions, 1)
    [expected] = lines(command("compare", *whole, "--mechanism", "rank", "--mechanism", "exact"))
    assert expected["adapted"]["auctions"] == 2000
    for count in 1, 3, 70:
        write_parts(tmp_path / f"in{count}", auctions, count)
        with pytest.warns(spillover.SpilloverWarning, match="27 of 2,600 auctions refused"):
            result = spillover.dask.compare(tmp_path / f"in{count}", client=client, strict=False, mechanisms=["exact"])
        assert result == expected


def test_so_is_one_of_records_with_a_table_of_advertisers(client, tmp_path):
    bids = tmp_path / "bids.jsonl"
    bids.write_text(command("generate", "retail", "--count", 200, "--ads", 8, "--slots", 3))
    files = write_parts(tmp_path / "in", command("run", bids, "--allocator", "rank", "--record").splitlines(), 5)
    table = EXAMPLES / "advertisers.csv"
    [expected] = lines(command("compare", *files, "--bidders", "fixed", "--advertisers", table))
    assert (expected["mechanisms"][0]["mechanism"], expected["scenarios"][0]["bidders"]) == ("logged", "given")

    frame = pandas.read_csv(table)
    assert spillover.compare(files, bidders="fixed", advertisers=frame.to_dict("records")) == expected
    assert spillover.compare(files, bidders="fixed", advertisers=table) == expected
    by_name = frame.set_index("advertiser")
    assert spillover.dask.compare(files, client=client, bidders="fixed", advertisers=by_name) == expected
    with pytest.raises(ValueError, match="did you mean 'spend'"):
        spillover.dask.compare(files, client=client, advertisers=[{"advertiser": "a0", "aim": "spned"}])


def test_parts_hold_the_commands_outcomes_and_refusals(client, auctions, tmp_path):
    files = write_parts(tmp_path / "in", auctions, 12)
    with pytest.raises(spillover.InvalidAuction, match="27 of 2,600") as raised:
        spillover.dask.run(f"{tmp_path}/in/*.jsonl", tmp_path / "out", client=client, pricing="gsp")
    assert joined(raised.value.result["parts"]) == command("run", *files, "--pricing", "gsp")
    assert len(list((tmp_path / "out").iterdir())) == 12 + 1
    with pytest.raises(FileExistsError):
        spillover.dask.run(files[:2], tmp_path / "out", client=client)


def test_a_table_in_parts_stays_one_table_and_takes_the_model(client, tmp_path):
    header, *rows = (EXAMPLES / "listings.csv").read_text().splitlines()
    (tmp_path / "table").mkdir()
    for half in 0, 1:
        (tmp_path / f"table/part-{half}.csv").write_text("\n".join([header, *rows[half::2]]))
    model = EXAMPLES / "listings.model.json"
    result = spillover.dask.run(tmp_path / "table", tmp_path / "out", client=client, model=model)
    assert joined(result["parts"]) == command("run", tmp_path / "table", "--model", model)


def test_files_in_two_currencies_are_not_added_up(client, tmp_path):
    for currency in "USD", "EUR":
        (tmp_path / f"{currency}.csv").write_text(f"ad,bid,currency\na,1,{currency}\n")
    with pytest.raises(spillover.InvalidAuction, match="two currencies"):
        spillover.dask.compare(f"{tmp_path}/*.csv", client=client, slots=1)


def test_a_file_that_breaks_off_leaves_no_part(client, auctions, tmp_path):
    (tmp_path / "cut.jsonl.gz").write_bytes(gzip.compress("\n".join(auctions).encode())[:-999])
    with pytest.raises(OSError, match="cut short"):
        spillover.dask.run(tmp_path / "cut.jsonl.gz", tmp_path / "out", client=client)
    assert list((tmp_path / "out").iterdir()) == []


@pytest.mark.parametrize("verb", ["run", "compare"])
def test_a_worker_that_is_killed_in_mid_run_loses_and_doubles_nothing(verb, tmp_path):
    files = write_parts(tmp_path / "in", command("generate", "feed", "--count", 6000, "--ads", 40).splitlines(), 24)
    with cluster(processes=True) as local, Client(local) as connected, ThreadPoolExecutor(1) as beside:
        victim, process = min(connected.run(os.getpid).items())
        if verb == "run":
            running = beside.submit(spillover.dask.run, files, tmp_path / "out", client=connected)
        else:
            running = beside.submit(spillover.dask.compare, files, client=connected, **TRUTHFUL)

        # It dies with one path done, whose state goes with it, and with more in hand.
        worker = local.scheduler.workers[victim]
        give_up = time.monotonic() + 60
        while len(worker.has_what) < 3 or len(worker.processing) == 0:
            assert time.monotonic() < give_up and not running.done()
            time.sleep(0.002)
        os.kill(process, signal.SIGKILL)
        assert not running.done()
        result = running.result(timeout=120)
        assert victim not in local.scheduler.workers

    if verb == "run":
        assert (result["ran"], joined(result["parts"])) == (6000, command("run", *files))
        assert sorted(map(str, (tmp_path / "out").iterdir())) == [str(tmp_path / "out/_SUCCESS"), *result["parts"]]
    else:
        assert result["auctions"] == 6000
        assert result == spillover.compare(files, **TRUTHFUL)
