//! Runs a hot loop with the best instructions that the processor has.
//!
//! The same code is compiled for each kind of processor, so the result cannot depend on which one runs it.

/// `work` gains only as far as it, and what it calls, are inlined. So mark them `#[inline(always)]`.
#[inline(always)]
pub(crate) fn widest<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        use std::sync::LazyLock;

        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512dq,avx512vl")]
        fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        macro_rules! has {
            ($($feature:tt),+) => { $(is_x86_feature_detected!($feature))&&+ };
        }
        static HAS: LazyLock<[bool; 2]> = LazyLock::new(|| {
            [
                has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt"),
                has!("avx512f", "avx512bw", "avx512dq", "avx512vl"),
            ]
        });
        match *HAS {
            // SAFETY: the processor has been found to have each feature that the function enables.
            [true, true] => return unsafe { with_avx512(work) },
            // SAFETY: likewise.
            [true, false] => return unsafe { with_avx2(work) },
            [false, _] => {}
        }
    }
    work()
}
