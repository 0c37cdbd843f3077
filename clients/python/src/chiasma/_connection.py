"""Calls that outlast a server's absence."""

import logging
import math
import random
import time
from collections.abc import AsyncGenerator, Awaitable, Callable
from contextlib import aclosing
from datetime import timedelta
from typing import TypeVar

import grpc

from ._endpoint import Endpoint
from ._errors import NotFoundError, UnavailableError, is_away, reason_of, refusal
from ._transport import Request, Response, Streaming, T, Transport, Unary
from .v1 import chiasma_pb2 as pb
from .v1.chiasma_pb2_grpc import ChiasmaServiceStub

Poll = TypeVar("Poll", pb.StatusRequest, pb.BatchStatusRequest)
PageRequest = TypeVar(
    "PageRequest",
    pb.ListRequest,
    pb.ListBatchesRequest,
    pb.ListUploadsRequest,
    pb.ListOwnersRequest,
)
Page = TypeVar(
    "Page",
    bound=pb.ListResponse | pb.ListBatchesResponse | pb.ListUploadsResponse | pb.ListOwnersResponse,
)

LOG = logging.getLogger("chiasma")
# In seconds. One long poll is short enough for the proxies that cut idle calls.
_POLL = 30
_ANSWER_WITHIN = 10
_PAGE_SIZE = 500


class Connection:
    """Every call here must be safe to repeat. A `job_id` is only for the errors."""

    def __init__(
        self, endpoint: Endpoint, patience: float, kind: Callable[[Endpoint], Transport]
    ) -> None:
        if not patience >= 0:
            raise ValueError("patience must be 0 seconds or more")
        self._patience = patience
        self._away_logged = False
        self.endpoint = endpoint
        self.transport = kind(endpoint)

    @property
    def stub(self) -> ChiasmaServiceStub:
        return self.transport.stub

    async def call(
        self, method: Unary[Request, Response], request: Request, job_id: str | None = None
    ) -> Response:
        return await self.repeat(lambda: self.transport.call(method, request), job_id)

    async def ask(
        self, method: Unary[Request, Response], request: Request, job_id: str | None = None
    ) -> Response:
        """A `call` that takes no work, so that a server which is slow to answer counts as away."""
        return await self.repeat(
            lambda: self.transport.call(method, request, _ANSWER_WITHIN), job_id
        )

    async def remove(
        self, method: Unary[Request, Response], request: Request, job_id: str | None = None
    ) -> Response | None:
        """Gives None if the thing is gone after an attempt whose answer was lost."""
        attempts = 0

        def attempt() -> Awaitable[Response]:
            nonlocal attempts
            attempts += 1
            return self.transport.call(method, request)

        try:
            return await self.repeat(attempt, job_id)
        except NotFoundError:
            if attempts == 1:
                raise
            return None

    async def pages(
        self, method: Unary[PageRequest, Page], request: PageRequest
    ) -> AsyncGenerator[Page, None]:
        request.page_size = _PAGE_SIZE
        while True:
            page = await self.call(method, request)
            yield page
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def stream(
        self,
        method: Streaming[Request, Response],
        request: Request,
        job_id: str | None = None,
        is_progress: Callable[[Response], object] = lambda _: True,
    ) -> aclosing[AsyncGenerator[Response, None]]:
        """A broken stream is opened again with `request`, which the reader keeps up to date."""
        return self.resume(lambda: self.transport.stream(method, request), job_id, is_progress)

    def polls(
        self,
        method: Unary[Poll, Response],
        request: Poll,
        timeout: float | None,
        job_id: str | None = None,
    ) -> aclosing[AsyncGenerator[Response, None]]:
        """The answers to long polls, until `timeout` seconds have passed."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout

        async def attempt() -> AsyncGenerator[Response, None]:
            # An answer at once shows that the server is back, and renews the patience.
            request.ClearField("wait")
            yield await self.transport.call(method, request, _ANSWER_WITHIN)
            while (wait := min(deadline - time.monotonic(), _POLL)) > 0:
                request.wait.FromTimedelta(timedelta(seconds=wait))
                yield await self.transport.call(method, request, wait + _ANSWER_WITHIN)

        return self.resume(attempt, job_id, deadline=deadline)

    async def repeat(self, attempt: Callable[[], Awaitable[T]], job_id: str | None = None) -> T:
        """Calls `attempt` anew whenever the server has been away."""

        async def once() -> AsyncGenerator[T, None]:
            yield await attempt()

        async with self.resume(once, job_id) as answers:
            return await anext(answers)

    def resume(
        self,
        attempt: Callable[[], AsyncGenerator[T, None]],
        job_id: str | None = None,
        is_progress: Callable[[T], object] = lambda _: True,
        deadline: float = math.inf,
    ) -> aclosing[AsyncGenerator[T, None]]:
        """Yields from `attempt`, and calls it anew whenever the server has been away.

        Each item that is progress renews the patience. Ends early if the server is away at
        `deadline`.
        """

        async def items() -> AsyncGenerator[T, None]:
            away_since = None
            while True:
                try:
                    async with aclosing(attempt()) as found:
                        async for item in found:
                            if is_progress(item):
                                away_since, self._away_logged = None, False
                            yield item
                    return
                except grpc.RpcError as error:
                    if not is_away(error):
                        raise refusal(error, job_id) from None
                    now = time.monotonic()
                    if now >= deadline:
                        return
                    if away_since is None:
                        away_since = now
                    pause = min(self._pause(error, now - away_since, job_id), deadline - now)
                await self.transport.sleep(pause)

        return aclosing(items())

    def _pause(self, error: grpc.RpcError, away: float, job_id: str | None) -> float:
        """How long to wait after `away` seconds without the server, if there is patience left."""
        url = self.endpoint.url
        if away >= self._patience:
            message = f"cannot reach {url}: {error.details()}"
            raise UnavailableError(message, reason=reason_of(error), job_id=job_id) from None
        # One warning serves for all the calls that wait.
        if not self._away_logged:
            self._away_logged = True
            LOG.warning("waiting for %s: %s", url, error.details())
        # The jitter keeps a restarted server from getting all its clients back at once.
        return min(min(0.1 + away / 2, 2) * random.uniform(0.5, 1), self._patience - away)
