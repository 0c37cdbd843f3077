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
