/// Compiles a function for each width of vector instructions, and chooses among them at run time.
///
/// This crate needs only that of a SIMD library, and `multiversion` builds in a fraction of the time
/// of a whole one.
macro_rules! vectorised {
    ($function:item) => {
        #[multiversion::multiversion(targets(
            "x86_64+avx2+fma+avx512f+avx512bw+avx512dq+avx512vl",
            "x86_64+avx2+fma",
        ))]
        $function
    };
}

pub(crate) use vectorised;
