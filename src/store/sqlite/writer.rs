//! The one connection that writes. Writes that wait together share a commit, and so its sync.

use sqlx::{Connection, SqliteConnection};
use tokio::sync::{mpsc, oneshot};

use super::room::Room;
use crate::store::query::{Running, Session, Work};
use crate::store::{Result, StoreError};

const MOST_IN_A_COMMIT: usize = 64;

#[derive(Clone)]
pub(super) struct Writer(mpsc::Sender<WriterOrder>);

enum WriterOrder {
    Write(Box<dyn Write>),
    IsFull(oneshot::Sender<Result<bool>>),
    Close(oneshot::Sender<()>),
}

trait Write: Send {
    fn run<'a>(&'a mut self, db: &'a mut SqliteConnection) -> Running<'a, ()>;
    fn needs_room(&self) -> bool;
    fn answer(self: Box<Self>, committed: Result<()>);
}

struct PendingWrite<D, T> {
    data: D,
    work: Work<D, T>,
    needs_room: bool,
    value: Option<T>,
    caller: oneshot::Sender<Result<T>>,
}

impl<D: Send + Sync, T: Send> Write for PendingWrite<D, T> {
    fn run<'a>(&'a mut self, db: &'a mut SqliteConnection) -> Running<'a, ()> {
        Box::pin(async move {
            self.value = Some((self.work)(Session::Sqlite(db), &self.data).await?);
            Ok(())
        })
    }

    fn needs_room(&self) -> bool {
        self.needs_room
    }

    fn answer(self: Box<Self>, committed: Result<()>) {
        let Self { value, caller, .. } = *self;
        caller.send(committed.and_then(|()| value.ok_or_else(closed))).ok();
    }
}

fn closed() -> StoreError {
    sqlx::Error::PoolClosed.into()
}

impl Writer {
    pub(super) fn new(db: SqliteConnection, room: Room) -> Self {
        let (orders, inbox) = mpsc::channel(MOST_IN_A_COMMIT);
        tokio::spawn(serve(db, room, inbox));
        Self(orders)
    }

    /// Runs `work` in a transaction, and returns once that is on disk. `work` may run twice: if a
    /// shared commit fails, each of its writes is tried alone. Unless it `needs_room`, it may take
    /// the file a little past its limit.
    pub(super) async fn write<D: Send + Sync + 'static, T: Send + 'static>(
        &self,
        data: D,
        work: Work<D, T>,
        needs_room: bool,
    ) -> Result<T> {
        let (caller, answer) = oneshot::channel();
        let pending = Box::new(PendingWrite { data, work, needs_room, value: None, caller });
        self.0.send(WriterOrder::Write(pending)).await.map_err(|_| closed())?;
        answer.await.map_err(|_| closed())?
    }

    pub(super) async fn is_full(&self) -> Result<bool> {
        let (caller, answer) = oneshot::channel();
        self.0.send(WriterOrder::IsFull(caller)).await.map_err(|_| closed())?;
        answer.await.map_err(|_| closed())?
    }

    pub(super) async fn until_gone(&self) {
        self.0.closed().await;
    }

    pub(super) async fn close(&self) {
        let (done, closed) = oneshot::channel();
        if self.0.send(WriterOrder::Close(done)).await.is_ok() {
            closed.await.ok();
        }
    }
}

async fn serve(mut db: SqliteConnection, mut room: Room, mut inbox: mpsc::Receiver<WriterOrder>) {
    let (mut orders, mut closer) = (Vec::new(), None);
    while closer.is_none() && inbox.recv_many(&mut orders, MOST_IN_A_COMMIT).await > 0 {
        let mut writes = Vec::new();
        for order in orders.drain(..) {
            match order {
                WriterOrder::Write(write) => writes.push(write),
                WriterOrder::IsFull(caller) => drop(caller.send(room.is_used_up(&mut db).await)),
                WriterOrder::Close(done) => closer = Some(done),
            }
        }
        let shared = writes.len() > 1
            && room.fit(&mut db).await.is_ok()
            && commit(&mut db, &mut writes).await.is_ok();
        for mut write in writes {
            let committed =
                if shared { Ok(()) } else { commit_alone(&mut db, &mut room, &mut write).await };
            write.answer(committed);
        }
    }
    db.close().await.ok();
}

async fn commit_alone(
    db: &mut SqliteConnection,
    room: &mut Room,
    write: &mut Box<dyn Write>,
) -> Result<()> {
    room.fit(db).await?;
    match commit(db, std::slice::from_mut(write)).await {
        Err(StoreError::Full) if !write.needs_room() => {
            room.lift(db).await?;
            commit(db, std::slice::from_mut(write)).await
        }
        done => done,
    }
}

async fn commit(db: &mut SqliteConnection, writes: &mut [Box<dyn Write>]) -> Result<()> {
    // A deferred transaction that reads and then writes would fail at once on a busy database.
    sqlx::query("BEGIN IMMEDIATE").execute(&mut *db).await?;
    let committed = async {
        for write in writes {
            write.run(db).await?;
        }
        sqlx::query("COMMIT").execute(&mut *db).await?;
        Ok(())
    };
    let committed = committed.await;
    if committed.is_err() {
        // This fails if SQLite has rolled back by itself, as it does on a full disk.
        sqlx::query("ROLLBACK").execute(db).await.ok();
    }
    committed
}
