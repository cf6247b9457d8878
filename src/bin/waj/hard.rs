//! `waj hard`: the hard function, order by order.

use std::io::{self, Write};

use serde_json::{Value, json};
use smallvec::{SmallVec, smallvec};
use waj::{Colour, Couplings, HardFunction, Remainders, Scale, Scheme, SettingError};
use waj_events::{Entry, Failure, Labels, Mu, Settings, Weight};

use crate::report::{self, At, Common, Report, Summed};
use crate::scales::{self, AlphaS};

/// The name and the loop order of each number that is printed.
const COLUMNS: [(&str, u8); 4] = [
    ("born", 0),
    ("nlo", 1),
    ("one_loop_squared", 1),
    ("nnlo", 2),
];

const LEADING: &str = "The Born is exact in Nc, and its corrections are at leading colour.";
const BEST: &str = "The Born, nlo and one_loop_squared are exact in Nc.";
const FULL: &str = "Every order that is given is exact in Nc.";
const COMPLETION: &str = "Those in Nc^0 and 1/Nc^2 are taken as zero at mu = sqrt(s) in this scheme, and run exactly from there.";
const RUN: &str =
    "`run` is alpha_s at mu, in the Born too. The parton densities stay at the generator's scale.";
const EFT: &str =
    "Each order is the sum of its coefficients times their monomials in dkappa and lambda.";

/// What the name of a weight gains for each of [`HardFunction::EFT_MONOMIALS`].
const MONOMIAL_SUFFIXES: [&str; 6] = [
    "",
    "_dkappa",
    "_lambda",
    "_dkappa2",
    "_dkappa_lambda",
    "_lambda2",
];

/// The value of the JSON key `missing`: what `nnlo` lacks with `--colour best`.
const MISSING: &str = "2.nc0, 2.inv_nc2, the photon on a quark loop";

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(long, value_name = "GEV", required = true, help = report::MU_HELP,
          value_delimiter = ',', allow_negative_numbers = true)]
    mu: Vec<Mu>,
    /// The strong coupling at mu, or `event` for each event's own, one for each --mu; or `run`, which runs
    /// each event's own to mu, in the Born too
    #[arg(
        long,
        value_name = "VALUE",
        required = true,
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    alpha_s: Vec<AlphaS>,
    /// How the infrared poles are subtracted; `catani` is the paper's scheme
    #[arg(long, value_name = "catani|msbar", default_value_t)]
    scheme: Scheme,
    /// The electromagnetic coupling
    #[arg(long, value_name = "VALUE", default_value_t = Couplings::ALPHA)]
    alpha: f64,
    /// The squared sine of the weak mixing angle
    #[arg(long, value_name = "VALUE", default_value_t = Couplings::SIN2_THETA_W)]
    sin2w: f64,
    /// The number of colours
    #[arg(long, value_name = "N", default_value_t = 3)]
    nc: u32,
    /// The number of massless flavours
    #[arg(long, value_name = "N", default_value_t = 5)]
    nf: u32,
    /// Print the cross section of each order in pb, in place of a line for each event
    #[arg(long, conflicts_with = "lhe")]
    summary: bool,
    /// Give each order as its six coefficients in dkappa and lambda; events must be of the Standard Model
    #[arg(long, conflicts_with_all = ["dkappa", "lambda"])]
    eft: bool,
    /// Multiply this weight of the events in place of XWGTUP; give one, or repeat it for each --mu
    #[arg(long, value_name = "NAME")]
    born_weight: Vec<String>,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments, out: &mut (impl Write + Send)) -> Result<(), Failure> {
    let (scales, values) = (arguments.mu.len(), arguments.alpha_s.len());
    if scales != values && arguments.alpha_s != [AlphaS::Run] {
        let message = format!(
            "give one --alpha-s for each --mu: there are {values} for {scales}. One `run` serves them all"
        );
        return Err(Failure::Usage(message));
    }
    if let names @ 2.. = arguments.born_weight.len()
        && names != scales
    {
        let message =
            format!("give one --born-weight, or one for each --mu: there are {names} for {scales}");
        return Err(Failure::Usage(message));
    }
    // The other couplings are checked before any input is read.
    arguments.couplings(0.0)?;
    let summed = Summed {
        labels: arguments.labels(),
        adds_born: !arguments.changes_born(),
        is_printed: arguments.summary,
    };
    report::run(arguments, &arguments.common, Some(summed), out)
}

impl Arguments {
    fn couplings(&self, alpha_s: f64) -> Result<Couplings, SettingError> {
        let couplings = Couplings::new(alpha_s)?.with_electroweak(self.alpha, self.sin2w)?;
        Ok(couplings.with_colours(self.nc)?.with_flavours(self.nf))
    }

    /// Each scale, with its α_s.
    fn pairs(&self) -> impl Iterator<Item = (Mu, AlphaS)> {
        self.mu
            .iter()
            .copied()
            .zip(self.alpha_s.iter().copied().cycle())
    }

    /// Whether the Born is more than XWGTUP, and so has weights of its own.
    fn changes_born(&self) -> bool {
        self.eft || self.alpha_s.contains(&AlphaS::Run) || !self.born_weight.is_empty()
    }

    fn columns(&self) -> impl Iterator<Item = (&'static str, u8)> + use<> {
        let highest = self.common.physics.loops;
        COLUMNS
            .into_iter()
            .filter(move |&(_, loops)| loops <= highest)
    }

    /// The names of the columns whose terms are all compiled in.
    fn orders(&self) -> impl Iterator<Item = &'static str> + use<> {
        let terms = self.common.physics.colour.terms();
        let is_compiled = move |loops| {
            terms
                .iter()
                .all(|term| term.loops() > loops || term.is_compiled())
        };
        self.columns()
            .filter_map(move |(name, loops)| is_compiled(loops).then_some(name))
    }

    /// The comments above a table, after the first.
    fn remarks(&self) -> impl Iterator<Item = String> + use<> {
        let physics = &self.common.physics;
        let colour = match physics.colour {
            Colour::Leading => LEADING,
            Colour::Best => BEST,
            _ => FULL,
        };
        let part = (physics.loops > 0).then_some("one_loop_squared is a part of nnlo.");
        let completion = self.is_completed().then(|| COMPLETION.to_owned());
        let names = Vec::from_iter(self.born_weight.iter().map(|name| report::harmless(name)));
        let born = (!names.is_empty())
            .then(|| format!("The Born is the file's weight {}.", names.join("; ")));
        [colour]
            .into_iter()
            .chain(part)
            .chain(self.alpha_s.contains(&AlphaS::Run).then_some(RUN))
            .chain(self.eft.then_some(EFT))
            .map(String::from)
            .chain(born)
            .chain(physics.remarks())
            .chain(completion)
            .chain(physics.missing_terms())
    }

    /// Whether `nnlo` is given, with a stand-in for the terms that are left out.
    fn is_completed(&self) -> bool {
        self.common.physics.colour == Colour::Best && self.orders().any(|name| name == "nnlo")
    }

    fn labels(&self) -> Labels {
        let Self { scheme, nc, nf, .. } = self;
        let first = format!(
            "Cross sections of the hard function in the scheme {scheme}, with nc = {nc} and nf = {nf}: no real emission."
        );
        Labels {
            comments: [first].into_iter().chain(self.remarks()).collect(),
            scales: self
                .pairs()
                .map(|(mu, alpha_s)| {
                    [
                        mu.fixed()
                            .map_or_else(|| mu.to_string().into(), Value::from),
                        alpha_s.json(),
                    ]
                })
                .collect(),
            orders: self.orders().map(String::from).collect(),
            keys: [
                ("scheme", scheme.name()),
                ("colour", self.common.physics.colour.name()),
            ]
            .map(|(key, value)| (key.into(), value.into()))
            .into_iter()
            .chain(
                self.is_completed()
                    .then(|| ("missing".into(), MISSING.into())),
            )
            .collect(),
        }
    }

    /// The value of each of [`columns`](Self::columns).
    fn cells(
        &self,
        hard: HardFunction,
    ) -> impl Iterator<Item = (&'static str, Option<f64>)> + use<> {
        self.columns().map(|(name, _)| name).zip(values(hard))
    }

    /// The hard function, or with `--eft` its coefficient of each monomial.
    fn hard_functions(
        &self,
        result: &Remainders,
        (mu, couplings): &(Scale, Couplings),
    ) -> SmallVec<[HardFunction; 6]> {
        match result.eft_coefficients(couplings, self.scheme, *mu) {
            Some(coefficients) => coefficients.into(),
            None => smallvec![result.hard_function(couplings, self.scheme, *mu)],
        }
    }

    /// The column of the monomials, which only a table of `--eft` has.
    fn monomial_cell(&self, monomial: &str) -> String {
        if self.eft {
            format!("  {monomial:<13}")
        } else {
            String::new()
        }
    }
}

impl Report for Arguments {
    const NAME: &'static str = "hard";

    type Scale = (Scale, Couplings);

    fn is_eft(&self) -> bool {
        self.eft
    }

    fn born_weights(&self) -> &[String] {
        &self.born_weight
    }

    fn record(&self, settings: Settings) -> Settings {
        settings
            .with("mu", &self.mu)
            .with("alpha-s", self.pairs().map(|(_, alpha_s)| alpha_s))
            .with("scheme", [self.scheme])
            .with("alpha", [self.alpha])
            .with("sin2w", [self.sin2w])
            .with("nc", [self.nc])
            .with("nf", [self.nf])
            .with("summary", self.summary.then_some(true))
            .with("eft", self.eft.then_some(true))
            .with(
                "born-weight",
                self.born_weight.iter().map(|name| format!("{name:?}")),
            )
    }

    fn check_for_points(&self) -> Result<(), String> {
        if !self.born_weight.is_empty() {
            return Err("--born-weight needs a Les Houches event file as the input".into());
        }
        (self.pairs())
            .try_for_each(|(mu, alpha_s)| mu.check_for_points().and(alpha_s.check_for_points()))
    }

    fn scales(&self, entry: &Entry) -> Result<Vec<At<Self::Scale>>, String> {
        let couplings = |alpha_s| self.couplings(alpha_s).map_err(|error| error.to_string());
        let at = |(mu, alpha_s): (Mu, AlphaS)| {
            let mu = scales::scale(mu, entry)?;
            let coupled = alpha_s.at(mu, entry.event.as_ref(), couplings)?;
            Ok(At {
                scale: (mu, coupled.couplings),
                weight: coupled.born_factor,
                is_at_other_scale: coupled.is_at_other_scale,
            })
        };
        self.pairs().map(at).collect()
    }

    fn write_header(&self, out: &mut Vec<u8>) -> io::Result<()> {
        writeln!(
            out,
            "# The hard function in GeV^-4, in the scheme {}, is born + nlo + nnlo.",
            self.scheme
        )?;
        self.remarks()
            .try_for_each(|remark| writeln!(out, "# {remark}"))?;
        write!(
            out,
            "# point  channel {:>8}{}",
            "mu",
            self.monomial_cell("times")
        )?;
        self.columns()
            .try_for_each(|(name, _)| write!(out, " {name:>18}"))
    }

    fn write_rows(
        &self,
        out: &mut Vec<u8>,
        point: u64,
        result: &Remainders,
        scale: &Self::Scale,
        end: &str,
    ) -> io::Result<()> {
        let (channel, mu) = (result.channel(), scale.0.gev());
        for (hard, monomial) in self
            .hard_functions(result, scale)
            .into_iter()
            .zip(HardFunction::EFT_MONOMIALS)
        {
            write!(
                out,
                "{point:>7}  {channel:<7} {mu:>8}{}",
                self.monomial_cell(monomial)
            )?;
            self.cells(hard).try_for_each(|(_, value)| match value {
                Some(value) => write!(out, " {value:>18.11e}"),
                None => write!(out, " {:>18}", "-"),
            })?;
            writeln!(out, "{end}")?;
        }
        Ok(())
    }

    fn json_line(&self, point: u64, result: &Remainders, scale: &Self::Scale) -> Value {
        let mut line = json!({
            "point": point, "channel": result.channel().name(), "mu": scale.0.gev(), "alpha_s": scale.1.alpha_s(),
            "scheme": self.scheme.name(),
        });
        let functions = self.hard_functions(result, scale);
        self.cells(functions[0])
            .for_each(|(name, value)| line[name] = value.into());
        if self.eft {
            for (&hard, monomial) in functions.iter().zip(HardFunction::EFT_MONOMIALS) {
                (self.cells(hard))
                    .for_each(|(name, value)| line["eft"][name][monomial] = value.into());
            }
        }
        if let Some(colour) = self.common.physics.subleading() {
            line["colour"] = colour.name().into();
        }
        if self.is_completed() {
            line["missing"] = MISSING.into();
        }
        line
    }

    fn describe_scales(&self) -> Vec<String> {
        let describe =
            |(mu, alpha_s): (Mu, AlphaS)| format!("mu = {}, {}", mu.in_words(), alpha_s.describe());
        self.pairs().map(describe).collect()
    }

    fn weights(&self, born: &str) -> Vec<Weight> {
        let Self { scheme, nc, nf, .. } = self;
        let colour = self.common.physics.subleading();
        let colour = colour.map_or(String::new(), |colour| format!(", colour {colour}"));
        let monomials = HardFunction::EFT_MONOMIALS
            .into_iter()
            .zip(MONOMIAL_SUFFIXES);
        let mut weights = Vec::new();
        for order in self.orders().skip(usize::from(!self.changes_born())) {
            let lacking = match order == "nnlo" && self.is_completed() {
                true => format!(", without {MISSING}"),
                false => String::new(),
            };
            for (monomial, suffix) in monomials.clone().take(if self.eft { 6 } else { 1 }) {
                let part = match suffix {
                    "" => String::new(),
                    _ => format!("the coefficient of {monomial} in "),
                };
                weights.push(Weight {
                    name: format!("{order}{suffix}"),
                    description: format!(
                        "{born} times {part}{order} / born, scheme {scheme}, nc = {nc}, nf = {nf}{colour}{lacking}"
                    ),
                });
            }
        }
        weights
    }

    fn factors(&self, result: &Remainders, scale: &Self::Scale) -> Vec<f64> {
        let functions = self.hard_functions(result, scale);
        let (born, mut factors) = (
            functions[0].born(),
            Vec::with_capacity(COLUMNS.len() * functions.len()),
        );
        for order in usize::from(!self.changes_born())..self.columns().count() {
            factors.extend(
                functions
                    .iter()
                    .filter_map(|&hard| Some(values(hard)[order]? / born)),
            );
        }
        factors
    }
}

/// The value of each of [`COLUMNS`].
fn values(hard: HardFunction) -> [Option<f64>; 4] {
    [
        Some(hard.born()),
        hard.nlo(),
        hard.one_loop_squared(),
        hard.nnlo(),
    ]
}
