"""Thirty visitors at once, and searches over HTTP. It needs the extra `serve`, and Linux."""

import asyncio
import statistics
import tempfile
import time
from pathlib import Path

import aiohttp
import psutil

import msls
from benchmarks.common import MSLS, compile_checkout, entries, library_of, whole_process
from tests.tui.server.serving import served, visiting

VISITORS, SEARCHES, CLIENTS = 30, 600, 4


async def visitors(server, client) -> None:
    """All come in the same moment, and then all search in the same moment."""
    stage, start = asyncio.Barrier(VISITORS + 1), time.perf_counter()

    async def visit(number: int) -> float:
        async with visiting(server, client) as visitor:
            await stage.wait()
            await visitor.type("7\r\r\r\r", "BEST MATCH")
            await stage.wait()
            await asyncio.sleep(5 + number / 3)
            began = time.perf_counter()
            await visitor.type("!identify caffeine\r\r", "IDENTIFIED: CAFFEINE")
            took = time.perf_counter() - began
            await stage.wait()
            return took

    visits = asyncio.gather(*map(visit, range(VISITORS)))
    for what in ("have the first menu", "have the first search"):
        await stage.wait()
        print(f"{VISITORS} visitors {what} in {time.perf_counter() - start:.0f} s", flush=True)
        start = time.perf_counter()
    used = [each.memory_full_info() for each in psutil.Process(server.process.pid).children()]
    await stage.wait()
    print(f"a later search takes {statistics.median(await visits):.2f} s, at three a second")
    share, whole = (statistics.mean(getattr(x, y) for x in used) / 2**20 for y in ("pss", "rss"))
    print(f"memory of each: {share:.0f} MB, or {whole:.0f} MB with all that they share")


async def searches_a_second(server, client, bodies: list[bytes]) -> float:
    async def ask(some: list[bytes]) -> None:
        for body in some:
            async with client.post(server.url("search"), data=body) as response:
                assert len(await response.json()) == 1 and response.ok

    for _ in range(2):  # the first turn starts the processes
        start = time.perf_counter()
        await asyncio.gather(*(ask(bodies[n::CLIENTS]) for n in range(CLIENTS)))
    return len(bodies) / (time.perf_counter() - start)


async def main() -> None:
    compile_checkout()
    references = entries("massbank/library.msp.gz")
    with library_of(references) as library, tempfile.TemporaryDirectory() as name:
        unknown, bodies = Path(name, "unknown.msp"), []
        for each in entries("massbank/queries.msp")[:SEARCHES]:
            msls.write_spectra(each, unknown)
            bodies.append(unknown.read_bytes())
        with served(library.path, Path(name, "files"), "--requests-per-minute=100000") as server:
            async with aiohttp.ClientSession() as client:
                await visitors(server, client)
                rate = await searches_a_second(server, client, bodies)
        alone = min(
            whole_process(*MSLS, "search", unknown, "--library", library.path) for _ in "abc"
        )
        print(f"{rate:.0f} searches a second, {rate * alone[0]:.0f} times those of `msls search`")


if __name__ == "__main__":
    asyncio.run(main())
