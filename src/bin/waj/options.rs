//! The options that the subcommands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;

use waj::{Channel, Colour, Evaluator, EvaluatorBuilder, Precision, Scale, Term};
use waj_events::{BLOCK, Failure, Form, Input, Legs, Output, Run, Settings, Shard};

/// Where the points come from, and where and by whom the results are written.
#[derive(clap::Args)]
pub struct Stream {
    /// A file of points (six rows of `E px py pz` each: text, lists or .npy) or of Les Houches events,
    /// plain or gzipped, or `-` [default: the benchmark point]
    points: Option<PathBuf>,
    #[command(flatten)]
    order: Order,
    /// Write the results to this file, gzipped if it ends in .gz; the same command resumes an
    /// interrupted run
    #[arg(long, value_name = "FILE", display_order = 100)]
    out: Option<PathBuf>,
    /// Do only share I of N of the input, for `waj merge` to join with the others
    #[arg(long, value_name = "I/N", requires = "out", display_order = 101)]
    pub shard: Option<Shard>,
    /// Check the options and the start of the input, and evaluate nothing
    #[arg(long, display_order = 103)]
    pub dry_run: bool,
    #[command(flatten)]
    threads: Threads,
}

impl Stream {
    pub fn open(&self) -> Result<Input, Failure> {
        Input::open(self.points.as_deref(), BLOCK, self.order.legs)
    }

    pub fn run(&self, settings: Settings) -> Result<Run<'static>, Failure> {
        Ok(Run {
            settings: settings.with("legs", self.order.legs),
            out: output(&self.out, self.points.as_slice())?,
            shard: self.shard,
            threads: self.threads.count(),
            reweighter: None,
        })
    }
}

#[derive(clap::Args)]
pub struct Order {
    /// The order of a point's rows; a beam of positive energy is then incoming
    /// [default: photon,beam1,jet,beam2,lepton,antilepton, all outgoing]
    #[arg(long, value_name = "A,B,...", requires = "points")]
    pub legs: Option<Legs>,
}

/// The form that `--summary` and `--json` ask for.
pub fn summary(summary: bool, json: bool) -> Option<Form> {
    summary.then_some(if json { Form::Json } else { Form::Table })
}

/// The file that `--out` names.
pub fn output(path: &Option<PathBuf>, inputs: &[PathBuf]) -> Result<Option<Output>, Failure> {
    path.as_ref()
        .map(|path| Output::new(path, inputs))
        .transpose()
}

#[derive(clap::Args)]
pub struct Threads {
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096), display_order = 102)]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> NonZeroUsize {
        let given = self
            .threads
            .and_then(|threads| NonZeroUsize::new(threads.into()));
        given
            .or_else(|| thread::available_parallelism().ok())
            .unwrap_or(NonZeroUsize::MIN)
    }
}

/// How to evaluate.
#[derive(clap::Args)]
pub struct Physics {
    /// The highest loop order
    #[arg(long, value_name = "0|1|2", default_value_t = waj::highest_loop_order(),
          value_parser = clap::value_parser!(u8).range(0..=2))]
    pub loops: u8,
    /// The terms in the number of colours; `best` is exact at one loop, and adds nf/Nc at two; `full` has
    /// every term, and at two loops needs a build with the feature full-colour
    #[arg(long, value_name = "leading|best|full", default_value_t)]
    pub colour: Colour,
    /// The mass of the W boson
    #[arg(long, value_name = "GEV", default_value_t = Evaluator::W_MASS, allow_negative_numbers = true)]
    pub mw: f64,
    /// The width of the W boson
    #[arg(long, value_name = "GEV", default_value_t = Evaluator::W_WIDTH, allow_negative_numbers = true)]
    pub gw: f64,
    /// The anomalous WWgamma coupling kappa - 1
    #[arg(
        long,
        value_name = "X",
        default_value_t = 0.0,
        allow_negative_numbers = true
    )]
    dkappa: f64,
    /// The anomalous WWgamma coupling lambda
    #[arg(
        long,
        value_name = "X",
        default_value_t = 0.0,
        allow_negative_numbers = true
    )]
    lambda: f64,
    /// The arithmetic; `auto` estimates the correct digits, and raises the precision as needed
    #[arg(long, value_name = "auto|f64|dd|qd", default_value_t)]
    pub precision: Precision,
    /// The correct digits that `--precision auto` must reach, up to 14
    #[arg(
        long,
        value_name = "N",
        default_value_t = 8.0,
        allow_negative_numbers = true
    )]
    pub digits: f64,
}

impl Physics {
    pub fn builder(&self) -> EvaluatorBuilder {
        Evaluator::builder()
            .loops(self.loops)
            .colour(self.colour)
            .dkappa(self.dkappa)
            .lambda(self.lambda)
            .w_mass(self.mw)
            .w_width(self.gw)
            .precision(self.precision)
            .target_digits(self.digits)
    }

    /// The start of the record of a run. [`Settings`] says how a new option joins it.
    pub fn settings(&self, command: &str) -> Settings {
        Settings::new(command)
            .with("terms", self.loop_terms().filter(|term| term.is_compiled()))
            .with("loops", [self.loops])
            .with("mw", [self.mw])
            .with("gw", [self.gw])
            .with("precision", [self.precision])
            .with("digits", [self.digits])
            .with("colour", self.subleading())
            .with("dkappa", Some(self.dkappa).filter(|&value| value != 0.0))
            .with("lambda", Some(self.lambda).filter(|&value| value != 0.0))
    }

    /// The colour, unless it is the default.
    pub fn subleading(&self) -> Option<Colour> {
        Some(self.colour).filter(|&colour| colour != Colour::Leading)
    }

    /// The loop terms up to the order asked for, by order.
    pub fn loop_terms(&self) -> impl Iterator<Item = Term> + use<> {
        let terms = self.colour.terms();
        (1..=self.loops).flat_map(|loops| {
            terms
                .iter()
                .copied()
                .filter(move |term| term.loops() == loops)
        })
    }

    /// Δκ and λ, unless both are zero.
    pub fn anomalous(&self) -> Option<String> {
        let Self { dkappa, lambda, .. } = *self;
        (dkappa != 0.0 || lambda != 0.0).then(|| format!("dkappa = {dkappa}, lambda = {lambda}"))
    }

    /// The keys of JSON that record Δκ and λ, unless both are zero.
    pub fn anomalous_keys(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let keys = [("dkappa", self.dkappa), ("lambda", self.lambda)];
        let is_anomalous = keys.iter().any(|&(_, value)| value != 0.0);
        keys.into_iter().filter(move |_| is_anomalous)
    }

    /// Sentences on what departs from the Standard Model, and on the terms that are left out.
    pub fn remarks(&self) -> impl Iterator<Item = String> + use<> {
        let unknown = (self.colour == Colour::Best && self.loops == 2).then(|| {
            "At two loops, the terms in Nc^0 and 1/Nc^2 and the photon on a quark loop are missing.".to_owned()
        });
        let anomalous = self
            .anomalous()
            .map(|values| format!("Anomalous WWgamma couplings: {values}."));
        anomalous.into_iter().chain(unknown)
    }

    /// A sentence on the terms that were asked for and are missing, if there are any.
    pub fn missing_terms(&self) -> Option<String> {
        let missing: Vec<_> = self
            .loop_terms()
            .filter(|term| !term.is_compiled())
            .map(Term::name)
            .collect();
        (!missing.is_empty()).then(|| format!("Not compiled in: {}.", missing.join(", ")))
    }
}

/// Which channels to evaluate.
#[derive(clap::Args)]
pub struct Channels {
    /// A channel such as u_dbar or g_d; repeat it for more [default: all twelve]
    #[arg(long = "channel", value_name = "NAME", value_delimiter = ',')]
    pub chosen: Vec<Channel>,
}

impl Channels {
    pub fn list(&self) -> &[Channel] {
        if self.chosen.is_empty() {
            &Channel::ALL
        } else {
            &self.chosen
        }
    }
}

/// Reads the value of `--mu`.
pub fn scale(text: &str) -> Result<Scale, String> {
    let gev = text.parse().map_err(|_| "expected a number of GeV")?;
    Scale::new(gev).map_err(|error| error.to_string())
}
