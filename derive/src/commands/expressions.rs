//! `waj-derive expressions`: makes the amplitude files, or checks them.

use std::error::Error;
use std::fs;
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use clap::ValueEnum;
use waj_codegen::Expressions;
use waj_derive::amplitude::{self, Process};
use waj_derive::brackets::Spinors;
use waj_derive::ibp::Loops;
use waj_derive::output::{Amplitude, Contractions, Probes, amplitude_file, ratio_file, verify};
use waj_derive::reconstruct::{self, Relations, Sampler, Sampling, Shard, Share, Survey};
use waj_numerics::prime::Prime;

/// How many choices of probes, those with the simplest outputs, go on to the search for a basis.
const SURVEYED_PROBES: usize = 2;

/// The numbers of the primes for `--verify`. The derivation uses none of them.
const VERIFYING_PRIMES: Range<usize> = 32..128;

/// Derive the amplitude files from the Feynman rules
#[derive(clap::Args)]
pub struct Arguments {
    /// The terms to derive; may be repeated
    #[arg(long = "term", value_name = "TERM", default_values = ["tree", "1.nc", "1.nf", "2.nf2", "bare-1.nc"])]
    terms: Vec<Term>,

    /// The amplitudes to derive: four-p, five-pp, five-pm, five-mp or five-mm; may be repeated [default: all]
    #[arg(long = "amplitude", value_name = "NAME", value_parser = parse_amplitude)]
    amplitudes: Vec<Amplitude>,

    /// The directory of the amplitude files
    #[arg(long, value_name = "DIR", default_value = "expressions/amplitudes")]
    out: PathBuf,

    /// Write nothing, and fail unless the files there are the same byte for byte
    #[arg(long)]
    check: bool,

    /// Print the degrees and the ansatz sizes, and stop before the bulk of the sampling
    #[arg(long, conflicts_with = "check")]
    survey: bool,

    /// Write nothing, and compare the files there with the diagrams at one fresh point over a prime field
    #[arg(long, conflicts_with_all = ["check", "survey", "samples"])]
    verify: bool,

    /// Chooses the point and the prime for --verify [default: from the clock]
    #[arg(long, value_name = "N", requires = "verify")]
    seed: Option<u64>,

    /// Keep the samples here, and resume from those that are there
    #[arg(long, value_name = "DIR")]
    samples: Option<PathBuf>,

    /// Take only share I of N of the next large round of samples
    #[arg(long, value_name = "I/N", requires = "samples")]
    shard: Option<Shard>,

    /// Finish from the shards' samples, and fail if any is missing
    #[arg(long, requires = "samples", conflicts_with = "shard")]
    merge: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Term {
    Tree,
    #[value(name = "1.nc")]
    OneLoopNc,
    #[value(name = "1.nf")]
    OneLoopNf,
    #[value(name = "bare-1.nc")]
    BareOneLoop,
    #[value(name = "2.nc2")]
    TwoLoopNc2,
    #[value(name = "2.nc_nf")]
    TwoLoopNcNf,
    #[value(name = "2.nf2")]
    TwoLoopNf2,
}

/// How a term is derived.
enum Method {
    Reconstruct(amplitude::Term),
    Ratio(Loops),
}

impl Term {
    fn name(self) -> String {
        self.to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }

    fn recipe(self) -> (&'static str, Method) {
        use Method::{Ratio, Reconstruct};
        use amplitude::Term as Sampled;
        match self {
            Self::Tree => ("Tree level", Reconstruct(Sampled::Tree)),
            Self::OneLoopNc => (
                "One-loop finite remainder, Nc term",
                Reconstruct(Sampled::OneLoopNc),
            ),
            Self::OneLoopNf => ("One-loop finite remainder, nf term", Ratio(Loops::One)),
            Self::BareOneLoop => (
                "Bare one-loop Nc term through eps^2",
                Reconstruct(Sampled::BareOneLoop),
            ),
            Self::TwoLoopNc2 => (
                "Two-loop finite remainder, Nc^2 term",
                Reconstruct(Sampled::TwoLoopNc2),
            ),
            Self::TwoLoopNcNf => (
                "Two-loop finite remainder, Nc nf term",
                Reconstruct(Sampled::TwoLoopNcNf),
            ),
            Self::TwoLoopNf2 => ("Two-loop finite remainder, nf^2 term", Ratio(Loops::Two)),
        }
    }
}

fn parse_amplitude(text: &str) -> Result<Amplitude, String> {
    let names = Amplitude::ALL.map(|amplitude| amplitude.to_string());
    let index = names.iter().position(|name| name == text);
    index
        .map(|index| Amplitude::ALL[index])
        .ok_or_else(|| format!("expected one of {}", names.join(", ")))
}

pub fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    if arguments.survey {
        println!(
            "file\tprobes\tfunctions\tdimension\tlargest ansatz\tall ansatze\tdimension after\tlargest after\tall after"
        );
    }
    for &term in &arguments.terms {
        let (contents, method) = term.recipe();
        let command = format!("waj-derive expressions --term {}", term.name());
        match method {
            Method::Ratio(_) if arguments.survey => {}
            Method::Ratio(loops) => {
                let text = ratio_file(
                    &format!("{contents}, over the tree."),
                    &command,
                    &amplitude::flavour_ratio(loops),
                );
                arguments.deliver(&format!("ratios/{}.m", term.name()), &text)?;
            }
            Method::Reconstruct(sampled) => {
                for process in [Process::FourPoint, Process::FivePoint] {
                    let chosen = |amplitude: &Amplitude| {
                        arguments.amplitudes.is_empty() || arguments.amplitudes.contains(amplitude)
                    };
                    let amplitudes: Vec<_> = Amplitude::ALL
                        .into_iter()
                        .filter(chosen)
                        .filter(|a| a.process() == process)
                        .collect();
                    if amplitudes.is_empty() {
                        continue;
                    }
                    let diagrams = amplitude::Sampler::new(process, sampled)?;
                    for amplitude in amplitudes {
                        let name = format!("{amplitude}/{}.m", term.name());
                        let source = Contractions::new(&diagrams, amplitude);
                        if arguments.verify {
                            arguments.verify(&name, &source)?;
                        } else {
                            arguments.derive(&name, &source, amplitude, term)?;
                        }
                    }
                }
            }
        }
    }
    Ok(())
}

impl Arguments {
    fn verify(&self, name: &str, source: &Contractions) -> Result<(), Box<dyn Error>> {
        let clock = || UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs());
        let (seed, path) = (self.seed.unwrap_or_else(clock), self.out.join(name));
        let prime = Prime::nth(VERIFYING_PRIMES.start + seed as usize % VERIFYING_PRIMES.len());
        let point = Spinors::generic(prime, &format!("verify {seed}"), 1)[0];
        let count = verify(&Expressions::read(&path)?, source, &point);
        let count =
            count.map_err(|error| format!("{}: {error} (--seed {seed})", path.display()))?;
        eprintln!("{name}: {count} coefficients agree with the diagrams (--seed {seed})");
        Ok(())
    }

    fn derive(
        &self,
        name: &str,
        source: &Contractions,
        amplitude: Amplitude,
        term: Term,
    ) -> Result<(), Box<dyn Error>> {
        let share = self.shard.map_or(
            if self.merge { Share::Merge } else { Share::All },
            Share::Shard,
        );
        let sampling = Sampling {
            directory: self.samples.clone(),
            share,
            progress: true,
            ..Sampling::default()
        };
        let text = || {
            let sampler = Sampler::new(source, &sampling)?;
            let relations = Relations::new(&sampler)?;
            let mut choices: Vec<Probes> = source.probes().collect();
            choices.sort_by_cached_key(|probes| relations.complexity(&probes.sectors()).total);
            choices.truncate(SURVEYED_PROBES);
            let sectors: Vec<usize> = choices.iter().flat_map(|probes| probes.sectors()).collect();
            let survey = Survey::new(&sampler, &relations, &sectors)?;
            choices.sort_by_cached_key(|probes| survey.complexity(&probes.sectors()).total);
            let probes = choices[0];
            if self.survey {
                print_survey(name, probes, &relations, &survey);
                return Ok(None);
            }
            let sectors = survey.reconstruct(&sampler, &probes.sectors())?;
            let functions = || sectors.iter().flat_map(|sector| &sector.functions);
            let terms: usize = functions().map(|function| function.terms()).sum();
            eprintln!(
                "{name}: {} coefficients with {terms} terms, from {} samples",
                functions().count(),
                sampler.samples()
            );
            let contents = format!("{}: {}.", term.recipe().0, amplitude.description());
            let command = format!(
                "waj-derive expressions --term {} --amplitude {amplitude}",
                term.name()
            );
            Ok(Some(amplitude_file(
                &contents,
                &command,
                probes,
                &sectors,
                source.monomials(),
            )))
        };
        match text() {
            Ok(Some(text)) => self.deliver(name, &text)?,
            Ok(None) => {}
            Err(pause @ reconstruct::Error::ShardDone(_)) => eprintln!("{name}: {pause}"),
            Err(error) => return Err(format!("{name}: {error}").into()),
        }
        Ok(())
    }

    fn deliver(&self, name: &str, text: &str) -> Result<(), String> {
        let path = self.out.join(name);
        let outcome = if self.check || self.verify {
            let same = fs::read(&path).map(|bytes| bytes == text.as_bytes());
            same.and_then(|same| {
                same.then_some(())
                    .ok_or_else(|| std::io::Error::other("differs from the derivation"))
            })
        } else {
            write_atomically(&path, text)
        };
        outcome.map_err(|error| format!("{}: {error}", path.display()))
    }
}

fn print_survey(name: &str, probes: Probes, relations: &Relations, survey: &Survey) {
    let stages = [
        relations.complexity(&probes.sectors()),
        survey.complexity(&probes.sectors()),
    ];
    let columns =
        stages.map(|stage| format!("{}\t{}\t{}", stage.dimension, stage.largest, stage.total));
    let [a, b] = probes.legs.map(|leg| leg + 1);
    let probes = if probes.twin {
        format!("[{a}{b}]")
    } else {
        format!("<{a}{b}>")
    };
    println!(
        "{name}\t{probes}\t{}\t{}",
        stages[0].functions,
        columns.join("\t")
    );
}

fn write_atomically(path: &Path, text: &str) -> std::io::Result<()> {
    let directory = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(directory)?;
    let mut file =
        tempfile::Builder::new().make_in(directory, |path| fs::File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    file.persist(path)?;
    Ok(())
}
