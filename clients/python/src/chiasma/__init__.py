"""A client for the chiasma service.

>>> with Client("http://127.0.0.1:50051") as client:
...     result = client.solve("ref.fa.gz", "sample.fa")
...     for step in result.steps():
...         print(step)
"""

from ._client import Client
from ._errors import (
    ChiasmaError,
    FileError,
    JobCancelledError,
    JobFailedError,
    NotFoundError,
    RefusedError,
    UnauthenticatedError,
    UnavailableError,
)
from ._job import Job
from ._records import InitialString, NewMarker, Part, Step, Summary, Target
from ._result import Result

__all__ = [
    "ChiasmaError",
    "Client",
    "FileError",
    "InitialString",
    "Job",
    "JobCancelledError",
    "JobFailedError",
    "NewMarker",
    "NotFoundError",
    "Part",
    "RefusedError",
    "Result",
    "Step",
    "Summary",
    "Target",
    "UnauthenticatedError",
    "UnavailableError",
]
