//! Two pieces of work at once. Threads come from rayon's pool, and never change a result.

/// Below this many symbols, waking a thread costs more than it gains.
pub(crate) const WORTH_A_THREAD: usize = 1 << 16;

/// Runs `main` on this thread, and `aside` meanwhile if that `is_worth` it, or else afterwards.
pub(crate) fn beside<M, A: Send>(
    is_worth: bool,
    main: impl FnOnce() -> M,
    aside: impl FnOnce() -> A + Send,
) -> (M, A) {
    if !is_worth || rayon::current_num_threads() == 1 {
        return (main(), aside());
    }
    let mut other = None;
    let own = rayon::in_place_scope(|scope| {
        scope.spawn(|_| other = Some(aside()));
        main()
    });
    (own, other.expect("a scope waits for its tasks"))
}

/// The threads that a solve uses by default: the cores that the cgroup and the affinity mask leave
/// this process, unless rayon's own variable says otherwise.
pub fn default_threads() -> usize {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    asked.filter(|&count| count > 0).unwrap_or_else(cores)
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Call it before any parallel work, on the thread that will start it, which counts as one of them.
pub fn limit_threads(count: usize) -> Result<(), rayon::ThreadPoolBuildError> {
    rayon::ThreadPoolBuilder::new().num_threads(count).use_current_thread().build_global()
}

/// Keeps one item at work for each thread. A thread that waits for its helpers would else take up another, and hold the memory of many.
pub(crate) fn in_turn<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync) -> Vec<T> {
    let next = std::sync::atomic::AtomicUsize::new(0);
    let taken = || {
        Some(next.fetch_add(1, std::sync::atomic::Ordering::Relaxed)).filter(|&it| it < items.len())
    };
    let done = rayon::broadcast(|_| {
        Vec::from_iter(std::iter::from_fn(taken).map(|rank| (rank, work(&items[rank]))))
    });
    let mut done = Vec::from_iter(done.into_iter().flatten());
    done.sort_unstable_by_key(|it| it.0);
    done.into_iter().map(|it| it.1).collect()
}
