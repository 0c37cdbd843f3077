"""A client for the chiasma service.

>>> with Client("http://127.0.0.1:50051") as client:
...     result = client.solve("ref.fa.gz", "sample.fa", blocks=True)
...     print(result.summary.events)
"""

from ._blocks import Block, BlockCopy, Segment
from ._client import Client
from ._errors import (
    ChiasmaError,
    FileError,
    JobCancelledError,
    JobFailedError,
    NotFoundError,
    OldServerError,
    RefusedError,
    UnauthenticatedError,
    UnavailableError,
)
from ._job import Job
from ._records import (
    BlockFigures,
    EventCounts,
    InitialString,
    NewMarker,
    Part,
    Step,
    Summary,
    Target,
)
from ._result import Result

__all__ = [
    "Block",
    "BlockCopy",
    "BlockFigures",
    "ChiasmaError",
    "Client",
    "EventCounts",
    "FileError",
    "InitialString",
    "Job",
    "JobCancelledError",
    "JobFailedError",
    "NewMarker",
    "NotFoundError",
    "OldServerError",
    "Part",
    "RefusedError",
    "Result",
    "Segment",
    "Step",
    "Summary",
    "Target",
    "UnauthenticatedError",
    "UnavailableError",
]
