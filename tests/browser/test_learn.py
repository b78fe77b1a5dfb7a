"""The learn page, as a teacher would use it."""

from playwright.sync_api import expect


def pairs(text):
    return set(map(frozenset, text.split()))


def test_a_teacher_shows_why_a_triangulated_graph_can_fail_repairs_it_and_simulates(page, canvas):
    page.goto("/learn")
    canvas.settle()
    canvas.press("A forbidden path")
    expect(page.get_by_role("alert")).to_contain_text("Not decomposable: the forbidden path a – x – b")
    expect(page.get_by_text("It is triangulated, but that is not enough.")).to_be_visible()

    page.get_by_text("Star graph", exact=True).click()
    expect(page.get_by_text("the cycle ★ – a – x – b – ★")).to_be_visible()
    canvas.settle()
    assert canvas.edges("mark") >= pairs("★a ax xb b★")

    # One way out: make an end of the path continuous.
    canvas.click("b")
    canvas.press("Make continuous")
    expect(page.get_by_text("This graph is decomposable.")).to_be_visible()
    canvas.press("Undo")
    # The other: join the two ends.
    canvas.click("a", "b")
    expect(page.get_by_text("This graph is decomposable.")).to_be_visible()

    x, y = canvas.places()["a"]
    page.mouse.dblclick(x, y - 120)
    canvas.settle()
    canvas.click("c", "a")
    page.mouse.move(x, y - 120)
    page.mouse.down()
    page.mouse.move(x + 40, y - 130, steps=4)
    page.mouse.up()
    canvas.settle()
    assert canvas.edges() == pairs("ab ax ay bx by xy ac")
    assert canvas.places()["c"][0] > x + 20

    page.get_by_role("tab", name="Cliques").click()
    expect(page.locator(".katex").first).to_contain_text("p(a,c)")
    page.get_by_role("tab", name="Simulate").click()
    page.get_by_role("button", name="Open as data").click()
    expect(page.locator(".say-lead")).to_contain_text("learned from 1,000 rows")
    canvas.settle()
    assert canvas.edges() == pairs("ab ax ay bx by xy ac")
