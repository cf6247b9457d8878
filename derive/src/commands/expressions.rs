//! `waj-derive expressions`: makes the amplitude files, or checks them.

use std::error::Error;
use std::fs;
use std::ops::Range;
use std::path::PathBuf;
use std::time::UNIX_EPOCH;

use waj_derive::amplitude::Process;
use waj_derive::brackets::Spinors;
use waj_derive::output::{
    Amplitude, Combinations, Contractions, Subject, Sums, amplitude_file, ratio_file, sectors,
    verify,
};
use waj_derive::reconstruct::{self, Forecast, Relations, Sampler, Sampling, Shard, Share, Survey};
use waj_numerics::prime::Prime;
use waj_process::file::{Probes, Production};

use super::one_of;

/// How many choices of probes, those with the simplest outputs, go on to the search for a basis.
const SURVEYED_PROBES: usize = 2;

/// The numbers of the primes for `--verify`. The derivation uses none of them.
const VERIFYING_PRIMES: Range<usize> = 32..128;

/// Derive the amplitude files from the Feynman rules
#[derive(clap::Args)]
pub struct Arguments {
    /// The terms to derive; may be repeated
    #[arg(long = "term", value_name = "TERM",
          default_values = ["tree", "1.nc", "1.nf", "2.nf2", "bare-1.nc", "1.inv_nc"],
          value_parser = one_of(Subject::all().collect()))]
    terms: Vec<Subject>,

    /// The amplitudes to derive; may be repeated [default: all]
    #[arg(long = "amplitude", value_name = "NAME", value_parser = one_of(Amplitude::ALL.into()))]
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

    /// Take residues before the fit, which needs fewer samples. The non-planar terms always do
    #[arg(long)]
    residues: bool,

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

pub fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    if arguments.survey {
        let has_forecast = arguments
            .terms
            .iter()
            .any(|&term| arguments.takes_residues(term));
        println!(
            "file\tprobes\tfunctions\tdimension\tlargest ansatz\tall ansatze\tdimension after\tlargest after\tall after{}",
            if has_forecast {
                "\tplanes\tlines\tgrid"
            } else {
                ""
            }
        );
    }
    for &term in &arguments.terms {
        let functions = &match term {
            Subject::Planar(_) => Combinations::default(),
            Subject::NonPlanar(..) => Combinations::read(&arguments.out)?,
        };
        if let Some(ratio) = term.ratio() {
            if !arguments.survey {
                let text = ratio_file(
                    &format!("{}, over the tree.", term.title()),
                    &format!("waj-derive expressions --term {term}"),
                    &ratio,
                );
                arguments.deliver(&format!("ratios/{term}.m"), &text)?;
            }
            continue;
        }
        for process in [Process::FourPoint, Process::FivePoint] {
            let chosen = |amplitude: &Amplitude| {
                amplitude.process() == process
                    && (arguments.amplitudes.is_empty() || arguments.amplitudes.contains(amplitude))
            };
            let amplitudes: Vec<_> = Amplitude::ALL.into_iter().filter(chosen).collect();
            if amplitudes.is_empty() || !term.occurs_in(process) {
                continue;
            }
            let diagrams = term.sampler(process)?;
            for amplitude in amplitudes {
                let name = format!("{amplitude}/{term}.m");
                let source = Contractions::new(&diagrams, amplitude);
                if arguments.verify {
                    arguments.verify(&name, &source, functions)?;
                } else {
                    arguments.derive(&name, &source, (amplitude, term), functions)?;
                }
            }
        }
    }
    Ok(())
}

impl Arguments {
    fn takes_residues(&self, term: Subject) -> bool {
        self.residues || matches!(term, Subject::NonPlanar(..))
    }

    fn verify(
        &self,
        name: &str,
        source: &Contractions,
        functions: &Combinations,
    ) -> Result<(), Box<dyn Error>> {
        let clock = || UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs());
        let (seed, path) = (self.seed.unwrap_or_else(clock), self.out.join(name));
        let prime = Prime::nth(VERIFYING_PRIMES.start + seed as usize % VERIFYING_PRIMES.len());
        let point = Spinors::generic(prime, &format!("verify {seed}"), 1)[0];
        let file = Production::read(&path)?;
        let count = (functions.check_digest(&fs::read_to_string(&path)?))
            .and_then(|()| verify(functions, &file, source, &point));
        let count =
            count.map_err(|error| format!("{}: {error} (--seed {seed})", path.display()))?;
        eprintln!("{name}: {count} coefficients agree with the diagrams (--seed {seed})");
        Ok(())
    }

    fn derive(
        &self,
        name: &str,
        source: &Contractions,
        (amplitude, term): (Amplitude, Subject),
        functions: &Combinations,
    ) -> Result<(), Box<dyn Error>> {
        let share = self.shard.map_or(
            if self.merge { Share::Merge } else { Share::All },
            Share::Shard,
        );
        let sampling = Sampling {
            directory: self.samples.clone(),
            share,
            residues: self.takes_residues(term),
            progress: true,
            ..Sampling::default()
        };
        let text = || {
            let sampler = Sampler::new(source, &sampling)?;
            let relations = Relations::new(&sampler)?;
            let mut choices: Vec<Probes> = source.probes().collect();
            choices.sort_by_cached_key(|&probes| relations.complexity(&sectors(probes)).total);
            choices.truncate(SURVEYED_PROBES);
            let surveyed: Vec<usize> = choices.iter().copied().flat_map(sectors).collect();
            let survey = Survey::new(&sampler, &relations, &surveyed)?;
            choices.sort_by_cached_key(|&probes| survey.complexity(&sectors(probes)).total);
            let probes = choices[0];
            if self.survey {
                let forecast = sampling
                    .residues
                    .then(|| survey.forecast(&sampler, &sectors(probes)));
                print_survey(name, probes, &relations, &survey, forecast.transpose()?);
                return Ok(None);
            }
            let sectors = survey.reconstruct(&sampler, &sectors(probes))?;
            let functions = || sectors.iter().flat_map(|sector| &sector.functions);
            let terms: usize = functions().map(|function| function.terms()).sum();
            eprintln!(
                "{name}: {} coefficients with {terms} terms, from {} samples",
                functions().count(),
                sampler.samples()
            );
            let contents = format!("{}: {}.", term.title(), amplitude.description());
            let command = format!("waj-derive expressions --term {term} --amplitude {amplitude}");
            Ok(Some(amplitude_file(
                &contents,
                &command,
                probes,
                &sectors,
                source.sampler(),
            )))
        };
        match text() {
            Ok(Some(text)) if source.sampler().is_planar() => self.deliver(name, &text)?,
            Ok(Some(text)) => {
                let short = functions.write(&[Sums::parse(&text, functions)?]).remove(0);
                if short.is_none() {
                    eprintln!(
                        "{name}: it needs new functions: run `waj-derive finite --non-planar`"
                    );
                }
                self.deliver(name, &short.unwrap_or(text))?;
            }
            Ok(None) => {}
            Err(pause @ reconstruct::Error::ShardDone(_)) => eprintln!("{name}: {pause}"),
            Err(error) => return Err(format!("{name}: {error}").into()),
        }
        Ok(())
    }

    fn deliver(&self, name: &str, text: &str) -> Result<(), Box<dyn Error>> {
        let path = self.out.join(name);
        if !self.check && !self.verify {
            return Ok(super::write(&path, text)?);
        }
        match fs::read(&path) {
            Ok(bytes) if bytes == text.as_bytes() => Ok(()),
            Ok(_) => Err(format!("{}: differs from the derivation", path.display()).into()),
            Err(error) => Err(format!("{}: {error}", path.display()).into()),
        }
    }
}

fn print_survey(
    name: &str,
    probes: Probes,
    relations: &Relations,
    survey: &Survey,
    forecast: Option<Forecast>,
) {
    let stages = [
        relations.complexity(&sectors(probes)),
        survey.complexity(&sectors(probes)),
    ];
    let columns =
        stages.map(|stage| format!("{}\t{}\t{}", stage.dimension, stage.largest, stage.total));
    let [a, b] = probes.legs.map(|leg| leg + 1);
    let probes = if probes.square {
        format!("[{a}{b}]")
    } else {
        format!("<{a}{b}>")
    };
    let forecast = forecast.map(|own| format!("\t{}\t{}\t{}", own.planes, own.lines, own.grid));
    println!(
        "{name}\t{probes}\t{}\t{}{}",
        stages[0].functions,
        columns.join("\t"),
        forecast.unwrap_or_default()
    );
}
