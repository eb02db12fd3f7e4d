"""A semaphore whose holders take different amounts."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager


class Budget:
    def __init__(self, total: int) -> None:
        self._free = total
        self._freed = asyncio.Event()
        # Only the first in line may take any, or small holders could keep a large one out for ever.
        self._line = asyncio.Lock()

    @asynccontextmanager
    async def hold(self, amount: int) -> AsyncIterator[None]:
        async with self._line:
            while amount > self._free:
                self._freed.clear()
                await self._freed.wait()
            self._free -= amount
        try:
            yield
        finally:
            self._free += amount
            self._freed.set()
