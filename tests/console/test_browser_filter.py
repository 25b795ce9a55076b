from tests.console.operator import seated_at


async def test_a_near_miss_and_a_faulty_term_are_explained(library):
    async with seated_at(library) as operator:
        await operator.press("f2", *"etanol")
        await operator.pilot.pause(1)
        assert "did you mean 'ETHANOL'" in operator.screen
        await operator.press("ctrl+u", *"has:Q")
        assert "unknown element 'Q'" in operator.screen
