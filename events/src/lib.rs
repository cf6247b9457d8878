//! Point files and Les Houches events, in and out. It knows the process, and evaluates nothing.
//!
//! An [`Input`] cuts a file into [`Block`]s, whose [`Entry`]s are checked points. A [`Run`] turns
//! each block into a [`Page`] of results, on all cores and in order. It resumes, and splits into
//! shards that [`merge`] joins. A [`Reweighter`] writes events again with weights added, and a
//! [`Summary`] sums them to cross sections. [`blha`] has the order files and contracts of the Binoth
//! Les Houches Accord.
//!
//! ```
//! // With no file, the input is the paper's benchmark point.
//! assert_eq!(waj_events::points(None)?, [waj_process::Point::benchmark()]);
//! # Ok::<(), waj_events::Failure>(())
//! ```

pub mod blha;
mod failure;
mod input;
mod run;
mod scale;
mod summary;
mod table;
mod weights;

pub use failure::Failure;
pub use input::{Block, Cause, Entry, Event, Fault, Input, Legs, Source, Span, Stretch, points};
pub use run::{BLOCK, Output, Page, Run, Settings, Shard, merge, ordered, say};
pub use scale::Mu;
pub use summary::{Form, Labels, Summary, Sums};
pub use table::{Table, TableReader};
pub use weights::{OwnWeights, Reweighter, Weight};
