"""The transport of `AsyncClient`."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import grpc

from ._endpoint import Endpoint
from ._errors import reason_of
from ._transport import Request, Response, Streaming, T, Unary
from .v1 import chiasma_pb2 as pb
from .v1.chiasma_pb2_grpc import ChiasmaServiceStub

_UPLOADS_AT_ONCE = 8


@cache
def _keep_poller() -> None:
    """Keeps the polling thread of grpc.aio for as long as the process lives.

    Freeing the last channel would join that thread, which after a burst of some 280 answers is
    blocked on a socket that only the event loop reads. So the join would never end.
    """
    grpc.aio.init_grpc_aio()


class AioTransport:
    """A `Transport` for one event loop.

    The stub has the types of a blocking one, so its calls are `Any` here.
    """

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._turns = asyncio.Semaphore(_UPLOADS_AT_ONCE)
        self._channel: Any = None
        self._closed = False

    @property
    def stub(self) -> ChiasmaServiceStub:
        self._check_open()
        # A channel belongs to the loop that makes it, and a client may be made before any runs.
        if self._channel is None:
            _keep_poller()
            endpoint = self._endpoint
            target, credentials, options = endpoint.target, endpoint.credentials, endpoint.options
            if credentials:
                self._channel = grpc.aio.secure_channel(target, credentials, options)
            else:
                self._channel = grpc.aio.insecure_channel(target, options)
            self._loop = asyncio.get_running_loop()
            self._stub = ChiasmaServiceStub(self._channel)
        if self._loop is not asyncio.get_running_loop():
            raise RuntimeError("this AsyncClient was used in another event loop; make one in each")
        return self._stub

    async def call(
        self, method: Unary[Request, Response], request: Request, timeout: float | None = None
    ) -> Response:
        with self._calling(method, request, timeout=timeout) as call:
            response: Response = await call
            return response

    async def stream(
        self, method: Streaming[Request, Response], request: Request, timeout: float | None = None
    ) -> AsyncGenerator[Response, None]:
        with self._calling(method, request, timeout=timeout) as call:
            while (response := await call.read()) is not grpc.aio.EOF:
                yield response

    async def upload(self, start: pb.UploadRequest, rest: Iterator[pb.UploadRequest]) -> None:
        # If a write fails, grpc.aio gives INTERNAL in place of the server's status. The start alone
        # then fetches that: a refusal comes again, and else the upload is ABORTED, and is resumed.
        for parts in (rest, iter(())):
            try:
                return await self._send(start, parts)
            except grpc.RpcError as error:
                is_hidden = error.code() == grpc.StatusCode.INTERNAL and not reason_of(error)
                if not is_hidden and (parts is rest or error.code() != grpc.StatusCode.ABORTED):
                    raise
        # A proxy's refusal of the data is lost for good, so it can only be guessed at.
        why = "the upload broke off; if it never gets further, see a proxy's client_max_body_size"
        none = grpc.aio.Metadata()
        raise grpc.aio.AioRpcError(grpc.StatusCode.ABORTED, none, none, why)

    def upload_turn(self) -> asyncio.Semaphore:
        return self._turns

    async def offload(self, work: Callable[[], T]) -> T:
        return await asyncio.to_thread(work)

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    async def close(self) -> None:
        self._closed = True
        if self._channel is not None:
            await self._channel.close()

    async def _send(self, start: pb.UploadRequest, rest: Iterator[pb.UploadRequest]) -> None:
        with self._calling(self.stub.Upload) as call:
            # A write is refused once the server has answered.
            with suppress(asyncio.InvalidStateError):
                await call.write(start)
                while part := await self.offload(lambda: next(rest, None)):
                    await call.write(part)
                await call.done_writing()
            await call

    @contextmanager
    def _calling(
        self, method: Any, *request: object, timeout: float | None = None
    ) -> Iterator[Any]:
        self._check_open()
        call = method(*request, timeout=timeout, metadata=self._endpoint.metadata)
        try:
            yield call
        except (asyncio.CancelledError, grpc.RpcError):
            # Closing a channel cancels its calls, which must not pass for a cancelled task.
            task = asyncio.current_task()
            if task and not task.cancelling():
                self._check_open()
            raise
        finally:
            call.cancel()

    def _check_open(self) -> None:
        if self._closed:
            raise ValueError("the client is closed") from None
