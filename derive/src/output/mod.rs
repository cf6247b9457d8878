//! The amplitude files of `expressions/amplitudes`: which there are, and how each is derived and written.

mod combinations;
mod contractions;
mod file;
mod subject;
#[cfg(all(test, feature = "eval"))]
mod tests;
mod text;
mod verify;

pub use combinations::{Combinations, Sums};
pub use contractions::{Amplitude, Contractions, sectors};
pub use file::{amplitude_file, ratio_file};
pub use subject::Subject;
pub use verify::verify;
