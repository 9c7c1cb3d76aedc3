"""The slider's stored form. tests/site/test_access.py moves it in a browser."""

import pytest

from helpers import plots

LABELS = {"title": "T", "x_label": "x", "y_label": "y", "slider_label": "s", "alt": 'a "b"'}


def test_a_slider_is_stored_for_jupyterlab_and_for_the_site(monkeypatch):
    shown = []
    monkeypatch.setattr(plots, "display", lambda bundle, raw: shown.append(bundle))
    for _ in range(2):
        plots.slider([0, 1], {"a": {"y": [1, 1 / 3]}, "b": {"y": [2, 4]}}, start=1, **LABELS)
    assert shown[:2] == shown[2:]
    figure = shown[1]["application/vnd.plotly.v1+json"]
    assert figure["data"][0]["y"] == [2, 4]
    assert figure["layout"]["sliders"][0]["steps"][0]["args"] == [{"y": [[1, 0.3333]]}]
    assert 'aria-label="a &quot;b&quot;"' in shown[1]["text/html"] and "src=" not in shown[1]["text/html"]


def test_bad_frames_are_named():
    with pytest.raises(ValueError, match="same curves"):
        plots.slider([0], {"a": {"y": [1]}, "b": {"z": [1]}}, **LABELS)
    with pytest.raises(ValueError, match="x and y must have the same length, got 1 and 2"):
        plots.slider([0], {"a": {"y": [1, 2]}}, **LABELS)
