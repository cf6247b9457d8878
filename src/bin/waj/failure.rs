//! Why a command stopped, and the exit status that says so.

use std::io;
use std::process::ExitCode;

use waj::{SettingError, input};

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The points cannot be used.
    #[error("{0}")]
    Input(String),
    /// The options cannot be used.
    #[error("{0}")]
    Usage(String),
    #[error("cannot write the results: {0}")]
    Output(#[from] io::Error),
}

impl From<SettingError> for Failure {
    fn from(error: SettingError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<input::Error> for Failure {
    fn from(error: input::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl Failure {
    /// Prints the message. A reader that has stopped listening, such as `head`, is no failure.
    pub fn report(self) -> ExitCode {
        let status = match &self {
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Self::Input(_) | Self::Output(_) => 1,
            Self::Usage(_) => 2,
        };
        eprintln!("error: {self}");
        ExitCode::from(status)
    }
}
