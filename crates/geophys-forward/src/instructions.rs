// Not every method uses all of this.
#![cfg_attr(not(feature = "full"), allow(dead_code, unused_imports, unused_macros))]

use fearless_simd::Level;

#[cfg(all_instructions)]
pub(crate) use fearless_simd::dispatch;

/// Runs a kernel on AVX-512, AVX2 or SSE2, which every x86-64 processor has. The two copies that this
/// leaves out, for SSE4.2 and in scalar code, take longer to compile than these three.
#[cfg(not(all_instructions))]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $kernel:expr) => {{
        let level: fearless_simd::Level = $level;
        if let Some($simd) = level.as_avx512() {
            fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $kernel,
            )
        } else if let Some($simd) = level.as_avx2() {
            fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $kernel,
            )
        } else {
            let $simd = fearless_simd::Level::baseline().as_sse2().expect("x86-64 has SSE2");
            fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $kernel,
            )
        }
    }};
}
#[cfg(not(all_instructions))]
pub(crate) use dispatch;

/// The numbers in a vector of double precision.
pub(crate) const LANES: usize = 8;

/// A set of vector instructions that this processor can run.
///
/// The kernels use [`Instructions::best`] unless told otherwise. Every set gives the same
/// answers within the kernel's stated accuracy.
#[derive(Clone, Copy, Debug)]
pub struct Instructions {
    name: &'static str,
    level: Level,
}

impl Instructions {
    /// The widest set that this processor has.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::portable())
    }

    /// Plain scalar code, which runs everywhere. On x86-64, a build without the feature
    /// `all-instructions` runs SSE2 in its place.
    pub fn portable() -> Self {
        Self { name: "portable", level: Level::fallback() }
    }

    /// Every set that this processor has, widest first and the portable one last.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = {
            let level = Level::new();
            [
                ("avx512", level.as_avx512().map(Level::Avx512)),
                ("avx2", level.as_avx2().map(Level::Avx2)),
                ("sse4.2", level.as_sse4_2().filter(|_| cfg!(all_instructions)).map(Level::Sse4_2)),
                ("sse2", level.as_sse2().map(Level::Sse2)),
            ]
        };
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [(
            if cfg!(target_arch = "aarch64") { "neon" } else { "simd128" },
            Some(Level::new()).filter(|level| !level.is_fallback()),
        )];
        levels
            .into_iter()
            .filter_map(|(name, level)| Some(Self { name, level: level? }))
            .chain([Self::portable()])
    }

    /// A short name such as `avx2`, `neon` or `portable`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub(crate) fn level(&self) -> Level {
        self.level
    }
}
