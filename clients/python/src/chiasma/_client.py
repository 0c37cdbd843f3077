"""The entry point."""

import os
from collections.abc import Generator, Mapping
from typing import Self, Unpack

from ._async_client import AsyncClient, State
from ._batch import Batch
from ._blocking import BlockingTransport, iterate, run
from ._history import Collection
from ._info import Info, OwnerUsage, Upload
from ._inputs import Input, Side
from ._job import Job
from ._keywords import BatchKeywords, HistoryKeywords, SolveKeywords, VerifyKeywords
from ._plan import Genome, Genomes, Pairs
from ._records import Verdict
from ._result import Result
from ._status import BatchStatus, Ending, JobStatus


class _Inner(AsyncClient):
    _TRANSPORT = BlockingTransport


class Client:
    """A connection to a chiasma server. Threads may share one.

    `server` is a URL, and `ca` a PEM file to trust for https. They and `token` default to
    CHIASMA_SERVER, CHIASMA_CA and CHIASMA_TOKEN. Calls are repeated until the server has been away
    for `patience` seconds on end, and then raise `UnavailableError`. With an operator's token,
    `owner` names whose work the client lists, cancels and deletes.
    """

    def __init__(
        self,
        server: str | None = None,
        *,
        token: str | None = None,
        ca: str | os.PathLike[str] | None = None,
        patience: float = 60,
        owner: str | None = None,
    ) -> None:
        self._inner = _Inner(server, token=token, ca=ca, patience=patience, owner=owner)

    def __repr__(self) -> str:
        return f"<chiasma.Client {self._inner._connection.endpoint.url}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes the connection. Jobs and batches go on."""
        run(self._inner.close())

    def info(self) -> Info:
        """The server's version and limits, and what the caller uses of them."""
        return run(self._inner.info())

    def owners(self) -> Generator[OwnerUsage, None, None]:
        """Streams the owners who have anything stored. It takes an operator's token."""
        return iterate(self._inner.owners())

    def compare(
        self,
        reference: Side,
        sample: Side,
        *,
        annotation: Input | None = None,
        **keywords: Unpack[SolveKeywords],
    ) -> Result:
        """Finds every rearrangement between two assemblies, as `chiasma compare` does.

        It is `submit` with `compare=True`, and then `Job.wait`.
        """
        keywords["compare"] = True
        return self.submit(reference, sample, annotation=annotation, **keywords).wait()

    def history(
        self,
        genomes: Collection,
        *,
        tree: Input | None = None,
        annotation: Input | None = None,
        **keywords: Unpack[HistoryKeywords],
    ) -> Result:
        """Does `submit_history`, and then `Job.wait`."""
        return self.submit_history(genomes, tree=tree, annotation=annotation, **keywords).wait()

    def submit_history(
        self,
        genomes: Collection,
        *,
        tree: Input | None = None,
        annotation: Input | None = None,
        **keywords: Unpack[HistoryKeywords],
    ) -> Job:
        """Queues a job that finds which event happened on which branch, as `chiasma history` does.

        `genomes` has a file for each, or maps their names to those. `tree` is a Newick file, and
        `annotation` has the reference's genes. `reference_name` and `outgroup` each name a genome.

        >>> client.history(sorted(Path("strains").glob("*.fa")), outgroup="K-12").rearrangements()
        """
        inner = self._inner
        return Job(run(inner.submit_history(genomes, tree=tree, annotation=annotation, **keywords)))

    def solve(self, initial: Side, target: Side, **keywords: Unpack[SolveKeywords]) -> Result:
        """Does `submit`, and then `Job.wait`."""
        return self.submit(initial, target, **keywords).wait()

    def submit(
        self,
        initial: Side,
        target: Side,
        *,
        annotation: Input | None = None,
        **keywords: Unpack[SolveKeywords],
    ) -> Job:
        """Uploads what the server lacks of the local files, and queues a job.

        Each side is an input, or several. An input is a path, a string "sha256:…" from `upload`,
        a string "s3://…" or "file://…" that the server reads, or an `Inline`. With
        `compare=True`, `annotation` is a GFF3 or GTF file of the initial set's genes.

        The keywords are the `Options`, which are those of `chiasma submit` with `min_block` in
        bases; and `labels`, `priority`, `time_limit` in seconds, and `request_id`. An id of your
        own gives the same job when the program is run again; the default is a random one.
        """
        return Job(run(self._inner.submit(initial, target, annotation=annotation, **keywords)))

    def verify(
        self, initial: Side, target: Side, script: Input, **keywords: Unpack[VerifyKeywords]
    ) -> Verdict:
        """Has the server replay a script file, and waits. One that does not hold raises nothing.

        The keywords are those of `submit`, with the `Conditions` in place of the options.
        `allow=[]` rules out every freedom.
        """
        return run(self._inner.verify(initial, target, script, **keywords))

    def job(self, job_id: str) -> Job:
        """Picks up a job that was submitted before. A wrong id shows when the job is used."""
        return Job(self._inner.job(job_id))

    def list(
        self,
        *,
        state: State | None = None,
        labels: Mapping[str, str] | None = None,
        batch_id: str | None = None,
    ) -> Generator[JobStatus, None, None]:
        """Streams the caller's jobs, newest first: those that match all that is given."""
        return iterate(self._inner.list(state=state, labels=labels, batch_id=batch_id))

    def events(
        self, *, labels: Mapping[str, str] | None = None, cursor: str | None = None
    ) -> Generator[Ending, None, None]:
        """Streams the jobs that have these labels as they end, each once, for ever.

        It starts at the oldest ending that is stored, or after the one whose `cursor` is given.
        "now" is the moment at which the stream is first read. A broken stream is resumed.
        """
        return iterate(self._inner.events(labels=labels, cursor=cursor))

    def cancel(self, *, labels: Mapping[str, str] | None = None, all: bool = False) -> int:
        """Ends every job and batch that has these labels, or `all`. Counts the jobs and pairs."""
        return run(self._inner.cancel(labels=labels, all=all))

    def delete(self, *, labels: Mapping[str, str] | None = None, all: bool = False) -> int:
        """Removes the ended jobs and batches that have these labels, or `all`. Counts the jobs."""
        return run(self._inner.delete(labels=labels, all=all))

    def submit_batch(
        self,
        genomes: Genomes = (),
        *,
        initial: Genome | None = None,
        target: Genome | None = None,
        pairs: Pairs | None = None,
        **keywords: Unpack[BatchKeywords],
    ) -> Batch:
        """Hands the server many pairs to solve: by default, every ordered pair of the genomes.

        A genome is one input, or a `Pick`. `initial` keeps the pairs from one genome, `target`
        those to one, and `pairs` just those that it lists. If `genomes` maps names to genomes,
        these three take the names. Else they take genomes, which need not be among `genomes`.
        The keywords are those of `submit`.

        >>> client.submit_batch(["a.fa", "b.fa", "s3://genomes/c.fa"], blocks=True)
        >>> client.submit_batch(Path("samples").glob("*.fa"), initial="ref.fa")
        >>> client.submit_batch({"old": "v1.fa", "new": "v2.fa"}, pairs=[("old", "new")])
        """
        inner = self._inner
        return Batch(
            run(
                inner.submit_batch(genomes, initial=initial, target=target, pairs=pairs, **keywords)
            )
        )

    def batch(self, batch_id: str) -> Batch:
        """Joins a batch that was submitted before. A wrong id shows when the batch is used."""
        return Batch(self._inner.batch(batch_id))

    def batches(
        self, *, labels: Mapping[str, str] | None = None
    ) -> Generator[BatchStatus, None, None]:
        """Streams the caller's batches that have these labels, newest first."""
        return iterate(self._inner.batches(labels=labels))

    def upload(self, path: str | os.PathLike[str]) -> str:
        """Sends what the server lacks of a file. Gives "sha256:…", which serves as an input."""
        return run(self._inner.upload(path))

    def uploads(self) -> Generator[Upload, None, None]:
        """Streams the caller's uploads, whole or not."""
        return iterate(self._inner.uploads())

    def delete_upload(self, digest: str) -> None:
        """Removes an upload that no stored job or batch names."""
        run(self._inner.delete_upload(digest))
