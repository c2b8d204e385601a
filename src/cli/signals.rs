//! Ctrl-C, and the other requests to end the process.

use std::ffi::c_int;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::syntax::Diagnostic;

#[cfg(unix)]
const ENDINGS: [c_int; 4] = [SIGINT, SIGTERM, signal_hook::consts::SIGHUP, signal_hook::consts::SIGQUIT];
#[cfg(not(unix))]
const ENDINGS: [c_int; 2] = [SIGINT, SIGTERM];

fn cannot_listen(error: io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot listen for signals: {error}"))
}

/// A flag that Ctrl-C sets.
pub fn interrupt_flag() -> Result<Arc<AtomicBool>, Diagnostic> {
    let interrupt = Arc::new(AtomicBool::new(false));
    flag::register(SIGINT, Arc::clone(&interrupt)).map_err(cannot_listen)?;
    Ok(interrupt)
}

/// Does some work that has things to clear up. A signal that would end the process first sets a flag for the
/// work to heed, and takes effect when that has returned. Ctrl-C is left alone if it sets such a flag
/// already.
pub fn deferring_the_end<T>(
    interrupt: Option<Arc<AtomicBool>>,
    work: impl FnOnce(Arc<AtomicBool>) -> T,
) -> Result<T, Diagnostic> {
    let endings = &ENDINGS[usize::from(interrupt.is_some())..];
    let (interrupt, is_over) = (interrupt.unwrap_or_default(), Arc::new(AtomicBool::new(false)));
    let received = Arc::new(AtomicUsize::new(0));
    for &signal in endings {
        flag::register_conditional_default(signal, Arc::clone(&is_over))
            .and_then(|_| flag::register_usize(signal, Arc::clone(&received), signal as usize))
            .and_then(|_| flag::register(signal, Arc::clone(&interrupt)))
            .map_err(cannot_listen)?;
    }
    let result = work(interrupt);
    is_over.store(true, Ordering::SeqCst);
    match received.load(Ordering::SeqCst) {
        0 => {}
        signal => signal_hook::low_level::emulate_default_handler(signal as c_int).map_err(cannot_listen)?,
    }
    Ok(result)
}
