"""A client for the chiasma service.

>>> with Client("http://127.0.0.1:50051") as client:
...     result = client.compare("ref.fa.gz", "sample.fa")
...     print(result.rearrangements())

Spans of time are in seconds. A value that only a newer server knows reads as "unknown". Modules
whose names start with `_` are private, and `chiasma.v1` holds the generated stubs.
"""

from ._async_client import AsyncClient
from ._batch import AsyncBatch, Batch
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
    UnrelatedError,
)
from ._info import Info, Limits, OwnerUsage, Upload
from ._inputs import Inline
from ._job import AsyncJob, Job
from ._keywords import Conditions, Options
from ._plan import Pick
from ._rearrangements import Breakpoint, Lineage, Rearrangement
from ._records import (
    BaseCounts,
    BlockFigures,
    Compared,
    EventCounts,
    InitialString,
    MarkerCounts,
    NewMarker,
    Part,
    SetApart,
    Step,
    Summary,
    Target,
    Traced,
    VariantCounts,
    Verdict,
)
from ._result import AsyncResult, Result
from ._status import BatchStatus, Ending, Failure, InputFacts, JobStatus

__all__ = [
    "AsyncBatch",
    "AsyncClient",
    "AsyncJob",
    "AsyncResult",
    "BaseCounts",
    "Batch",
    "BatchStatus",
    "Block",
    "BlockCopy",
    "BlockFigures",
    "Breakpoint",
    "ChiasmaError",
    "Client",
    "Compared",
    "Conditions",
    "Ending",
    "EventCounts",
    "Failure",
    "FileError",
    "Info",
    "InitialString",
    "Inline",
    "InputFacts",
    "Job",
    "JobCancelledError",
    "JobFailedError",
    "JobStatus",
    "Limits",
    "Lineage",
    "MarkerCounts",
    "NewMarker",
    "NotFoundError",
    "OldServerError",
    "Options",
    "OwnerUsage",
    "Part",
    "Pick",
    "Rearrangement",
    "RefusedError",
    "Result",
    "Segment",
    "SetApart",
    "Step",
    "Summary",
    "Target",
    "Traced",
    "UnauthenticatedError",
    "UnavailableError",
    "UnrelatedError",
    "Upload",
    "VariantCounts",
    "Verdict",
]
