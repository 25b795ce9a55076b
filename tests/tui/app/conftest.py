import asyncio

import pytest
from textual._context import active_app


async def at_rest(*_):
    """Returns once every message is handled and every frame drawn, without waiting for a clock."""
    app, loop = active_app.get(), asyncio.get_running_loop()
    while True:
        await asyncio.sleep(0)
        if loop._ready:
            continue
        if app._resize_timer:
            app._check_resize()
        elif app.screen_stack and app.screen._update_timer._active.is_set():
            app.screen._on_timer_update()
        else:
            return


@pytest.fixture(autouse=True)
def quick_pilot(monkeypatch):
    """Textual's own pilot sleeps until the processor is idle: a tenth of a second for each key."""
    for module in ("textual.app", "textual.pilot"):
        monkeypatch.setattr(f"{module}.wait_for_idle", at_rest)
