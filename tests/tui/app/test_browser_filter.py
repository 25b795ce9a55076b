from textual import events

from tests.tui.app.operator import seated_at


async def test_a_near_miss_and_a_faulty_term_are_explained(library):
    async with seated_at(library) as operator:
        await operator.press("f2", *"etanol")
        await operator.until(lambda: "did you mean 'ETHANOL'" in operator.screen)
        await operator.press("ctrl+u", *"has:Q")
        assert "unknown element 'Q'" in operator.screen


async def test_the_list_follows_clicks_the_wheel_and_its_scroll_bar(library):
    with library.snapshot() as snapshot:
        keys = [f"{key:012X}" for key in snapshot.keys.tolist()]
    async with seated_at(library, (80, 34)) as operator:
        await operator.press("f2")
        records, pilot = operator.app.screen.records, operator.pilot
        width, height = records.size
        assert keys[height - 1] in operator.screen and keys[height] not in operator.screen
        await operator.click(keys[2])
        assert f"KEY {keys[2]}" in operator.screen
        records.post_message(events.MouseScrollDown(records, 1, 1, 0, 1, 0, False, False, False))
        await operator.settle()
        assert keys[height] in operator.screen and keys[0] not in operator.screen
        await pilot.mouse_down(records, (width - 1, 0))
        await pilot.hover(records, (width - 1, height - 1))
        await pilot.mouse_up(records, (width - 1, height - 1))
        await operator.settle()
        assert keys[-1] in operator.screen and f"KEY {keys[2]}" in operator.screen
        await operator.press("down")
        assert keys[-1] not in operator.screen and f"KEY {keys[3]}" in operator.screen


async def test_the_end_of_a_filter_longer_than_its_line_stays_in_view(library):
    async with seated_at(library) as operator:
        await operator.press("f2")
        operator.app.post_message(events.Paste("x" * 100))
        await operator.press("y", "z")
        assert "xxyz" in operator.screen
