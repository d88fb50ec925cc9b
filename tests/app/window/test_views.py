import hashlib
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt

from adaptlab.adaptation.registry import all_methods
from adaptlab.experiment.source import open_source
from adaptlab.live.passage import plan
from support.places import DEMO, demo_rows, write_manifest

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def show(window, finish):
    def page(view):
        window.pages.setCurrentWidget(view)
        finish()
        return view

    return page


@pytest.fixture
def replayed(window, finish, small_manifest):
    source = open_source(small_manifest)
    window.workbench.show_source(source, replace(source.settings, methods=("none", "smap", "qb"), sizes=(5,)))
    window.timeline.refresh()
    window.timeline.slider.setValue(8)
    finish()


def click_at(qtbot, plot, x, y):
    qtbot.mouseClick(plot.viewport(), LEFT, pos=plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(x, y))))


def test_the_plotted_weights_and_hyperparameters_are_the_estimators_own(window, replayed, show):
    passages = [plan(window.workbench.source, window.workbench.settings, "voice")]
    for _ in range(8):
        passages.append(passages[-1].advanced())
    row = show(window.tree).scene.row
    weights = [[stream.of_leaves() for stream in each.tracks["smap"].adapted.trace.trees] for each in passages]
    for plot, expected in (
        (window.tree.one, [each[0][:, row].mean(axis=1) for each in weights]),
        (window.tree.all, [np.mean(each, axis=(0, 2, 3)) for each in weights]),
    ):
        stacked = np.array([line.yData for line in plot.lines.values()]).T
        np.testing.assert_allclose(np.diff(stacked, prepend=0), expected, atol=1.5e-3)
        assert stacked[0, 0] == 1 and stacked[-1, 0] < 0.1

    page, traces = show(window.posterior), [each.tracks["qb"].adapted.trace for each in passages]
    beliefs = [trace.gaussians[0].rows(row) for trace in traces]
    np.testing.assert_allclose(
        page.mean.lines["m"].yData, [b.m[1] for b in beliefs], atol=3e-3 * beliefs[0].variances[1] ** 0.5
    )
    for name, values in (
        ("τ", [b.tau[0] for b in beliefs]),
        ("α", [b.alpha[0] for b in beliefs]),
        ("β", [b.beta[1] for b in beliefs]),
    ):
        np.testing.assert_allclose(page.series[name].lines[name].yData, values, rtol=3e-3)
        assert values[-1] > 1.02 * values[0]
    counts = [trace.weights[0].counts[page.state.currentData(), row % 128] for trace in traces]
    np.testing.assert_allclose(page.counts.lines["ν"].yData, counts, rtol=1e-3)
    assert counts[-1] > counts[0] + 0.5


def test_a_click_in_one_view_selects_in_all(window, replayed, show, qtbot):
    atlas, grid = window.live.passage.atlas, show(window.posterior).map
    row = int(atlas.rows_of_phone(atlas.phone_names.index("EH"))[70])
    qtbot.mouseClick(grid, LEFT, pos=grid.centre_of(2, row).toPoint())
    assert "EH 71" in show(window.tree).facts.text() and window.tree.stream.currentText() == "ΔΔ"
    assert show(window.space).facts.text().startswith("EH has")

    tree = show(window.tree).icicle
    qtbot.mouseClick(tree, LEFT, pos=tree.box_of((2, 5)).center().toPoint())
    assert window.live.focus.level == 2 and show(window.posterior).scene.row in tree.rows_of((2, 5))

    phone, start, end = show(window.utterance).scene.track.steps[8].segments.phones[2]
    click_at(qtbot, window.utterance.tiers, (start + end) / 2, 0.5)
    assert show(window.posterior).phone.currentData() == phone

    grid = show(window.errors).after
    qtbot.mouseClick(grid, LEFT, pos=grid.box_of(1, 0).center().toPoint())
    assert show(window.posterior).word.currentText() == grid.confusions.words[1]

    x, y, _ = next(place for place in show(window.curves).plot.places if place[2].method == "qb")
    click_at(qtbot, window.curves.plot, x, y)
    assert show(window.space).scene.step == window.timeline.slider.value() == 5


def test_the_tree_zooms_down_to_one_gaussian_and_collapses(window, replayed, show, qtbot):
    tree = show(window.tree).icicle
    for _ in range(7):
        tree.zoom_in()
    assert tree.node_at(tree.box_of(tree.chosen).center()) == tree.chosen == (7, window.tree.scene.row)
    assert tree.box_of(tree.chosen).height() > 30
    tree.show_all()
    before = tree.box_of((1, 0))
    qtbot.mouseClick(tree, Qt.MouseButton.RightButton, pos=before.center().toPoint())
    assert tree.box_of((1, 0)).height() < before.height() / 2
    assert tree.node_at(QPointF(tree.width() - 5, tree.box_of((1, 0)).center().y())) == (1, 0)


def test_the_table_sorts_every_gaussian(window, replayed, show, finish):
    table = show(window.posterior).table
    for column in (1, 2):
        shown = [float(table.cells.rows[at][column]) for at in range(0, 400, 20)]
        assert len(table.cells.rows) == 16128 and shown == sorted(shown, reverse=True) and shown[0] > shown[-1]
        table.horizontalHeader().sectionClicked.emit(2)
        finish()


def test_the_live_curve_is_what_was_heard_and_test_takes_are_scored(window, replayed, show):
    page = show(window.live_page)
    right = [row[1] == row[3] for row in page.table.cells.rows]
    assert page.plot.lines["smap"].yData == pytest.approx(100 * np.cumsum(right) / np.arange(1, 9))
    assert page.tests.lines["none"].yData[0] == window.workbench.results.curve("none")[0].errors.accuracy
    assert page.tests.lines["qb"].xData[-1] == 8


def test_forgetting_and_refreshing_change_qb_alone(window, replayed, show, finish):
    page, before = show(window.live_page), window.live.passage.tracks

    def strength():
        finish()
        assert window.live.passage.tracks["smap"] is before["smap"]
        return window.live.passage.tracks["qb"].adapted.trace.gaussians[0].tau.max()

    kept = strength()
    page.forgetting.setValue(80)
    forgotten = strength()
    window.timeline.slider.setValue(7)
    page.actions_by_kind["refresh"].click()
    window.timeline.slider.setValue(8)
    assert strength() < forgotten < kept


def test_every_view_says_what_to_do_and_a_replay_leaves_a_sample_unchanged(window, show, finish, qtbot):
    def digest():
        return {path: hashlib.sha256(path.read_bytes()).digest() for path in DEMO.rglob("*") if path.is_file()}

    before = digest()
    window.open(DEMO)
    window.workbench.worker.cancel()
    window.workbench.change(methods=("none", "mllr"))
    assert "Tick smap" in show(window.tree).excuse.text() and "Tick qb" in show(window.posterior).excuse.text()
    assert all("Press Play" in show(view).excuse.text() for view in (window.space, window.utterance, window.errors))
    window.timeline.play_button.click()
    qtbot.waitUntil(lambda: window.live.step >= 2, timeout=60_000)
    window.timeline.play_button.click()
    paused = window.live.step
    window.timeline.forward.click()
    window.live.act("reset")
    assert show(window.errors).scene.step == paused + 1 and not window.errors.excuse.isVisible()
    window.close()
    assert digest() == before


@pytest.mark.parametrize("model", ["en-us", "alphadigits"])
def test_every_method_works_live_and_shows_its_workings(window, show, finish, tmp_path, model):
    source = open_source(write_manifest(tmp_path, demo_rows("adapt", 3)))
    window.workbench.show_source(source, replace(source.settings, methods=tuple(all_methods()), model=model))
    window.live.move_to(3)
    finish()
    assert window.live.failure == ""
    shown = {}
    for view in (window.tree, window.posterior, window.transforms, window.space):
        for method in [view.method.itemText(at) for at in range(show(view).method.count())]:
            window.live.select(replace(window.live.focus, method=method))
            view.outdate()
            view.refresh()
            assert (view.scene.method, view.scene.step) == (method, 3)
            shown.setdefault(view.title, set()).add(method)
    assert shown["Tree"] >= {"smap", "tree", "smaplr", "online-affine"}
    assert shown["Posterior"] >= {"qb", "map", "bpa", "ppt"}
    assert shown["Tree"] | shown["Posterior"] | shown["Transforms"] == set(all_methods())


def test_a_view_may_ask_for_the_next_source_while_it_is_being_opened(window, replayed, finish, small_manifest):
    live, failures = window.live, []

    def ask():
        live.want()
        live.worker.drain()
        failures.append(live.failure)

    window.workbench.opened.connect(ask)
    window.workbench.show_source(open_source(small_manifest), window.workbench.settings)
    finish()
    assert failures == [""] and live.passage.done == 0
