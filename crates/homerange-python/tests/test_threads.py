"""The GIL, Ctrl-C, progress and forks."""

import multiprocessing
import signal
import threading

import homerange as hr
import pytest

#: It would take many minutes, so a test that ends has stopped it.
ENDLESS = "akde:interval=bootstrap,replicates=100000"


def test_other_threads_run_and_ctrl_c_stops_the_work(herd):
    begun = threading.Event()

    def interrupt():
        begun.wait()
        signal.raise_signal(signal.SIGINT)

    thread = threading.Thread(target=interrupt)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        hr.estimate(herd, ENDLESS, progress=lambda line: begun.set())
    thread.join()
    assert len(hr.estimate(herd, "mcp")) == 12


def test_progress_says_what_is_being_done(herd):
    def stop(line):
        raise StopIteration(line)

    with pytest.raises(StopIteration, match="0 of 12 animals done.*akde"):
        hr.estimate(herd, ENDLESS, progress=stop)


def test_progress_is_drawn_and_cleared(herd, capsys, monkeypatch):
    monkeypatch.setattr("homerange._progress._PATIENCE", 0)
    hr.estimate(herd, "akde:interval=bootstrap,replicates=39", progress=True)
    shown = capsys.readouterr().err
    assert "of 12 animals done" in shown and shown.split("\r")[-2].isspace()


def areas(fixes):
    results = [hr.estimate(fixes), hr.validate(fixes, "kde"), hr.best(fixes, "mcp")]
    return [own["area_m2"].tolist() for own in results]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_works_after_its_parent(one):
    own = areas(one)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(areas, [one, one]).get(timeout=300) == [own, own]


def test_the_number_of_threads_changes_nothing(herd):
    assert hr.estimate(herd, threads=1).equals(hr.estimate(herd, threads=3))
