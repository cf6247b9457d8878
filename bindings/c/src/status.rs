//! Statuses, each thread's last error message, and the wall that panics stop at.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_int};
use std::fmt::Display;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

use waj::SettingError;
use waj_numerics::environment;

use crate::memory;

/// The bytes of a message that are kept.
const LONGEST_MESSAGE: usize = 1023;

thread_local! {
    /// It needs no allocation and no destructor, so it can tell of a lack of memory, even while its thread exits.
    static LAST_ERROR: RefCell<[u8; LONGEST_MESSAGE + 1]> = const { RefCell::new([0; _]) };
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
    OutOfMemory = 7,
}

#[derive(Debug)]
pub struct Error(Status, Cow<'static, str>);

impl Error {
    /// The message is written out only if there is memory for it, so give it as `format_args!`.
    pub fn new(status: Status, message: impl Display) -> Self {
        match memory::small() {
            Ok(()) => Self(status, message.to_string().into()),
            Err(_) => Self::fixed(status, "there is not enough memory to say why"),
        }
    }

    pub fn fixed(status: Status, message: &'static str) -> Self {
        Self(status, message.into())
    }

    pub fn bad_argument(message: impl Display) -> Self {
        Self::new(Status::BadArgument, message)
    }
}

impl From<SettingError> for Error {
    fn from(error: SettingError) -> Self {
        match error {
            SettingError::NoFullColour => Self::new(Status::NotCompiled, error),
            _ => Self::bad_argument(error),
        }
    }
}

/// Where the caller wants a value.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// Refuses a null pointer.
pub fn required<T>(name: &str, pointer: Option<T>) -> Result<T, Error> {
    pointer.ok_or_else(|| Error::bad_argument(format_args!("{name} is a null pointer")))
}

/// Fills an output with what it must hold if the call goes on to fail.
pub fn prepare<'a, T>(name: &str, out: Out<'a, T>, on_failure: T) -> Result<&'a mut T, Error> {
    Ok(required(name, out)?.write(on_failure))
}

/// Runs the body of a C function in our floating-point state, and turns its error or its panic into a status and a
/// message.
pub fn guard(body: impl FnOnce() -> Result<(), Error>) -> c_int {
    let body = || environment::guarded(body);
    // A panic cannot leave a handle half changed: setters replace it in a single assignment.
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text
            .or_else(|| panic.downcast_ref::<&str>().copied())
            .unwrap_or("unknown");
        Err(Error::new(
            Status::InternalError,
            format_args!("internal error in waj: {text}"),
        ))
    });
    let Err(Error(status, message)) = outcome else {
        return 0;
    };
    LAST_ERROR.with_borrow_mut(|last| {
        let mut length = 0;
        for letter in message.chars().map(|c| if c == '\0' { ' ' } else { c }) {
            if length + letter.len_utf8() > LONGEST_MESSAGE {
                break;
            }
            length += letter.encode_utf8(&mut last[length..]).len();
        }
        last[length] = 0;
    });
    status as c_int
}

/// Lends out this thread's last message.
pub fn with_last_error<T>(borrow: impl FnOnce(&str) -> T) -> T {
    LAST_ERROR.with_borrow(|last| {
        let text = CStr::from_bytes_until_nul(last).unwrap_or_default();
        borrow(text.to_str().unwrap_or_default())
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_last_error() -> *const c_char {
    LAST_ERROR.with(|last| last.as_ptr().cast_const().cast())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_error() -> String {
        with_last_error(str::to_owned)
    }

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert_eq!(guard(|| panic!("plain")), Status::InternalError as c_int);
        assert_eq!(last_error(), "internal error in waj: plain");
        let status = guard(|| std::panic::panic_any("with\0nul".to_owned()));
        assert_eq!(status, Status::InternalError as c_int);
        assert_eq!(last_error(), "internal error in waj: with nul");
    }

    #[test]
    fn a_long_message_is_cut_between_letters() {
        guard(|| Err(Error::bad_argument("é".repeat(LONGEST_MESSAGE))));
        assert_eq!(last_error(), "é".repeat(LONGEST_MESSAGE / 2));
    }
}
