//! Runs core code without the GIL, stops it on Ctrl-C, and turns its failures into lotcut errors.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Instant;

use lotcut_core::{Error, Stop};
use pyo3::prelude::*;

pyo3::import_exception!(lotcut.base.errors, InputError);
pyo3::import_exception!(lotcut.base.errors, LotcutError);

/// Taking the GIL more often than this would slow down other Python threads.
const MILLISECONDS_BETWEEN_SIGNAL_CHECKS: u64 = 50;

pub fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(Stop) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (caller, started) = (thread::current().id(), Instant::now());
    let next_check = AtomicU64::new(MILLISECONDS_BETWEEN_SIGNAL_CHECKS);
    let signal = OnceLock::new();
    let interrupted = || {
        let now = started.elapsed().as_millis() as u64;
        if now >= next_check.load(Ordering::Relaxed) && thread::current().id() == caller {
            next_check.store(now + MILLISECONDS_BETWEEN_SIGNAL_CHECKS, Ordering::Relaxed);
            if let Err(error) = Python::attach(|py| py.check_signals()) {
                signal.get_or_init(|| error);
            }
        }
        signal.get().is_some()
    };
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(|| work(Stop(&interrupted)))));
    if let Some(error) = signal.into_inner() {
        return Err(error);
    }
    match outcome {
        Ok(result) => result.map_err(|error| InputError::new_err(error.to_string())),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text
                .or(panic.downcast_ref::<&str>().copied())
                .unwrap_or("no message");
            Err(LotcutError::new_err(format!(
                "internal error in lotcut, please report it: {text}"
            )))
        }
    }
}
