"""Work a slider, on the site or in a running notebook."""

from playwright.sync_api import expect


def assert_works_by_keyboard(plot):
    """Each key must redraw the curves as the step's own, and the slider must announce that step."""
    slider = plot.evaluate("plot => plot.layout.sliders[0]")
    steps, keys = slider["steps"], plot.page.keyboard
    control = plot.get_by_role("slider", name=slider["currentvalue"]["prefix"].removesuffix(": "), exact=True)
    expect(control).to_have_attribute("aria-valuetext", steps[slider["active"]]["label"])
    control.focus()
    keys.press("Shift+Tab")
    keys.press("Tab")
    expect(control).to_be_focused()
    expect(plot.locator(".slider-group")).to_have_css("outline-style", "solid")
    last = len(steps) - 1
    for key, step in [("End", last), ("ArrowDown", last - 1), ("Home", 0), ("ArrowRight", 1)]:
        keys.press(key)
        expect(control).to_have_attribute("aria-valuetext", steps[step]["label"])
        drawn = "([plot, y]) => JSON.stringify(plot.data.map(curve => curve.y)) == JSON.stringify(y)"
        plot.page.wait_for_function(drawn, arg=[plot.element_handle(), steps[step]["args"][0]["y"]])


def assert_works_by_pointer(plot):
    rail, curves = plot.locator(".slider-rail-touch-rect"), plot.locator(".cartesianlayer")
    steps, pictures = plot.evaluate("plot => plot.layout.sliders[0].steps"), []
    for step in (0, -1):
        box = rail.bounding_box()
        rail.click(position={"x": box["width"] - 3 if step else 3, "y": box["height"] / 2}, force=True)
        expect(plot.get_by_role("slider")).to_have_attribute("aria-valuetext", steps[step]["label"])
        plot.page.wait_for_timeout(700)
        pictures.append(curves.inner_html())
    assert pictures[0] != pictures[1]
