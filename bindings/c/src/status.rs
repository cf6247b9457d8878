//! Statuses, each thread's last error message, and the wall that panics stop at.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

use waj::SettingError;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The statuses of `waj.h`, other than success, which is zero.
#[derive(Clone, Copy, Debug)]
pub enum Status {
    Flagged = 1,
    BadArgument = 2,
    BadPoint = 3,
    NotCompiled = 4,
    NotEvaluated = 5,
    InternalError = 6,
}

#[derive(Debug)]
pub struct Error(pub Status, pub String);

impl Error {
    pub fn bad_argument(message: String) -> Self {
        Self(Status::BadArgument, message)
    }
}

impl From<SettingError> for Error {
    fn from(error: SettingError) -> Self {
        Self::bad_argument(error.to_string())
    }
}

/// Where the caller wants a value.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// Refuses a null pointer.
pub fn required<T>(name: &str, pointer: Option<T>) -> Result<T, Error> {
    pointer.ok_or_else(|| Error::bad_argument(format!("{name} is a null pointer")))
}

/// Fills an output with what it must hold if the call goes on to fail.
pub fn prepare<'a, T>(name: &str, out: Out<'a, T>, on_failure: T) -> Result<&'a mut T, Error> {
    Ok(required(name, out)?.write(on_failure))
}

/// Runs the body of a C function, and turns its error or its panic into a status and a message.
pub fn guard(body: impl FnOnce() -> Result<(), Error>) -> c_int {
    // A panic cannot leave a handle half changed: setters replace it in a single assignment.
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text
            .or_else(|| panic.downcast_ref::<&str>().copied())
            .unwrap_or("unknown");
        Err(Error(
            Status::InternalError,
            format!("internal error in waj: {text}"),
        ))
    });
    let Err(Error(status, message)) = outcome else {
        return 0;
    };
    let message = CString::new(message.replace('\0', " ")).unwrap_or_default();
    // A thread that is exiting may have no storage left. It gets the status alone.
    let _ = LAST_ERROR.try_with(|last| last.replace(message));
    status as c_int
}

#[unsafe(no_mangle)]
extern "C" fn waj_last_error() -> *const c_char {
    LAST_ERROR
        .try_with(|last| last.borrow().as_ptr())
        .unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_error() -> String {
        LAST_ERROR.with_borrow(|last| last.to_str().unwrap().to_owned())
    }

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert_eq!(guard(|| panic!("plain")), Status::InternalError as c_int);
        assert_eq!(last_error(), "internal error in waj: plain");
        let status = guard(|| std::panic::panic_any("with\0nul".to_owned()));
        assert_eq!(status, Status::InternalError as c_int);
        assert_eq!(last_error(), "internal error in waj: with nul");
    }
}
