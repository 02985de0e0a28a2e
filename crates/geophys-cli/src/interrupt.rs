//! Ctrl-C: the first stops the search and keeps its best, and the second ends the program.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Until this is called, Ctrl-C ends the program at once.
pub fn catch() {
    // With no handler, Ctrl-C still works as it does for any program.
    let _ = ctrlc::set_handler(|| {
        if FLAG.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
        crate::terminal::warn(&["interrupted: stopping; another Ctrl-C quits without saving"]);
    });
}

pub fn flag() -> Arc<AtomicBool> {
    FLAG.clone()
}

pub fn happened() -> bool {
    FLAG.load(Ordering::Relaxed)
}
