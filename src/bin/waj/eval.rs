//! `waj eval`: H⁽⁰⁾, and Re H/H⁽⁰⁾ for each loop term.

use std::io::{self, Write};

use serde_json::{Value, json};
use waj::{Remainders, Scale, Term};
use waj_events::{Entry, Failure, Mu, Settings, Weight};

use crate::report::{self, At, Common, Report};
use crate::scales;

#[derive(clap::Parser)]
pub struct Arguments {
    #[arg(long, value_name = "GEV", default_value = "1", help = report::MU_HELP,
          value_delimiter = ',', allow_negative_numbers = true)]
    mu: Vec<Mu>,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments, out: &mut (impl Write + Send)) -> Result<(), Failure> {
    report::run(arguments, &arguments.common, None, out)
}

impl Arguments {
    fn compiled_terms(&self) -> impl Iterator<Item = Term> {
        self.common
            .physics
            .loop_terms()
            .filter(|term| term.is_compiled())
    }
}

impl Report for Arguments {
    const NAME: &'static str = "eval";

    type Scale = Scale;

    fn record(&self, settings: Settings) -> Settings {
        settings.with("mu", &self.mu)
    }

    fn check_for_points(&self) -> Result<(), String> {
        self.mu.iter().try_for_each(|mu| mu.check_for_points())
    }

    fn scales(&self, entry: &Entry) -> Result<Vec<At<Scale>>, String> {
        let at = |mu: &Mu| {
            Ok(At {
                scale: scales::scale(*mu, entry)?,
                weight: 1.0,
                is_at_other_scale: false,
            })
        };
        self.mu.iter().map(at).collect()
    }

    fn write_header(&self, out: &mut Vec<u8>) -> io::Result<()> {
        writeln!(
            out,
            "# h0 is in GeV^-4, mu is in GeV, and the loop columns are Re H / H0."
        )?;
        let physics = &self.common.physics;
        for remark in physics.remarks().chain(physics.missing_terms()) {
            writeln!(out, "# {remark}")?;
        }
        write!(out, "# point  channel {:>8} {:>18}", "mu", "h0")?;
        self.common
            .physics
            .loop_terms()
            .try_for_each(|term| write!(out, " {:>16}", format!("h{term}")))
    }

    fn write_rows(
        &self,
        out: &mut Vec<u8>,
        point: u64,
        result: &Remainders,
        &mu: &Scale,
        end: &str,
    ) -> io::Result<()> {
        write!(
            out,
            "{point:>7}  {:<7} {:>8} {:>18.11e}",
            result.channel(),
            mu.gev(),
            result.h0()
        )?;
        self.common
            .physics
            .loop_terms()
            .try_for_each(|term| match result.ratio(term, mu) {
                Some(ratio) => write!(out, " {ratio:>16.10}"),
                None => write!(out, " {:>16}", "-"),
            })?;
        writeln!(out, "{end}")
    }

    fn json_line(&self, point: u64, result: &Remainders, &mu: &Scale) -> Value {
        let mut line = json!({"point": point, "channel": result.channel().name()});
        if !matches!(self.mu[..], [mu] if mu.fixed().is_some()) {
            line["mu"] = mu.gev().into();
        }
        line["h0"] = result.h0().into();
        for term in self.common.physics.loop_terms() {
            line[format!("h{}", term.loops())][term.key()] = result.ratio(term, mu).into();
        }
        line
    }

    fn describe_scales(&self) -> Vec<String> {
        self.mu
            .iter()
            .map(|mu| format!("mu = {}", mu.in_words()))
            .collect()
    }

    fn weights(&self, born: &str) -> Vec<Weight> {
        let weight = |term: Term| Weight {
            name: format!("h{}_{}", term.loops(), term.key()),
            description: format!("{born} times Re H / H0 of the term {term}"),
        };
        self.compiled_terms().map(weight).collect()
    }

    fn factors(&self, result: &Remainders, &mu: &Scale) -> Vec<f64> {
        let ratios = self.compiled_terms().map(|term| result.ratio(term, mu));
        ratios.flatten().collect()
    }
}
