//! `waj amplitudes`: each helicity's sub-amplitudes and their sum, with loops over their own tree.

use std::io::{self, Write};

use serde_json::{Map, Value, json};
use waj::{Channel, Complex, Evaluator, Helicity, Part, Scale, SubAmplitudes, Term};
use waj_events::{Block, Cause, Entry, Failure, Page};

use crate::options::{self, Physics, Stream};
use crate::report::{accuracy_cell, accuracy_heading, add_accuracy};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    stream: Stream,
    /// The channel, such as u_dbar or g_d
    #[arg(long, value_name = "NAME")]
    channel: Channel,
    /// Give the unrenormalised sub-amplitudes by power of epsilon, not the finite remainders
    #[arg(long)]
    bare: bool,
    /// The renormalisation scale
    #[arg(long, value_name = "GEV", default_value = "1", value_parser = options::scale, allow_negative_numbers = true)]
    mu: Scale,
    #[command(flatten)]
    physics: Physics,
    /// Print a line of JSON for each point, helicity and sub-amplitude
    #[arg(long)]
    json: bool,
}

/// A loop term over its tree, by power of ε. A finite remainder has only the power zero.
type Series = Vec<(i32, Complex)>;

/// One helicity of a sub-amplitude, or of the whole amplitude.
struct Line {
    helicity: Helicity,
    part: &'static str,
    factor: Complex,
    tree: Complex,
    terms: Vec<(Term, Option<Series>)>,
}

pub fn run(arguments: &Arguments, out: &mut (impl Write + Send)) -> Result<(), Failure> {
    let evaluator = arguments.physics.builder().build()?;
    let input = arguments.stream.open()?;
    let settings = (arguments.physics.settings("amplitudes"))
        .with("channel", [arguments.channel])
        .with("bare", [arguments.bare])
        .with("mu", [arguments.mu.gev()])
        .with("json", [arguments.json]);
    let run = arguments.stream.run(settings)?;
    if arguments.stream.dry_run {
        return Ok(());
    }
    run.write(input, out, |block| arguments.page(&evaluator, block))
}

impl Arguments {
    fn page(&self, evaluator: &Evaluator, block: &Block) -> io::Result<Page> {
        let entries = block.entries(|event| match event.channel {
            channel if channel == self.channel => Ok(()),
            channel => Err(Cause::OtherChannel.fault(format!(
                "its channel is {channel}, and --channel is {}",
                self.channel
            ))),
        });
        let mut page = Page::new(block, &entries);
        if !self.json && block.starts_table(&entries) {
            self.write_header(&mut page.text)?;
        }
        entries
            .iter()
            .flatten()
            .try_for_each(|entry| self.write_point(&mut page, evaluator, entry))?;
        Ok(page)
    }

    fn write_point(&self, page: &mut Page, evaluator: &Evaluator, entry: &Entry) -> io::Result<()> {
        let result = evaluator.sub_amplitudes(&entry.point, self.channel);
        if result.is_flagged() {
            page.flag(entry, self.channel, result.precision());
        }
        let (out, number) = (&mut page.text, entry.number);
        let whole = (!self.bare).then(|| evaluator.evaluate(&entry.point, self.channel));
        for helicity in Helicity::ALL {
            for &part in Part::ALL {
                let line = self.sub_amplitude(&result, helicity, part);
                self.write(out, number, &line, (result.digits(), result.is_flagged()))?;
            }
            if let Some(whole) = &whole {
                let line = self.finite(helicity, |term| whole.amplitude(term, helicity, self.mu));
                self.write(out, number, &line, (whole.digits(), whole.is_flagged()))?;
            }
        }
        Ok(())
    }

    /// The line of the whole amplitude that has these terms.
    fn finite(&self, helicity: Helicity, value: impl Fn(Term) -> Option<Complex>) -> Line {
        let tree = value(Term::Tree).expect("the tree is always evaluated");
        let terms = self
            .physics
            .loop_terms()
            .map(|term| (term, value(term).map(|value| vec![(0, value / tree)])));
        Line {
            helicity,
            part: "sum",
            factor: Complex::ONE,
            tree,
            terms: terms.collect(),
        }
    }

    fn sub_amplitude(&self, result: &SubAmplitudes, helicity: Helicity, part: Part) -> Line {
        let finite = self.finite(helicity, |term| {
            result.remainder(term, helicity, part, self.mu)
        });
        let mut line = Line {
            part: part.name(),
            factor: result.factor(part),
            ..finite
        };
        line.terms.retain(|own| own.0 != Term::TwoLoopQ);
        if self.bare {
            line.terms
                .retain(|(term, _)| !matches!(term, Term::OneLoopNf | Term::TwoLoopNf2));
            for (term, series) in &mut line.terms {
                *series = result.bare(*term, helicity, part, self.mu).map(|bare| {
                    bare.powers()
                        .filter_map(|power| Some((power, bare.coefficient(power)? / line.tree)))
                        .collect()
                });
            }
        }
        line
    }

    fn term_width(&self) -> usize {
        let lengths = self.physics.loop_terms().map(|term| term.name().len());
        lengths.fold(8, usize::max)
    }

    fn write_header(&self, out: &mut impl Write) -> io::Result<()> {
        let kind = if self.bare {
            "bare amplitudes"
        } else {
            "finite remainders"
        };
        let (channel, mu) = (self.channel, self.mu.gev());
        writeln!(
            out,
            "# Channel {channel}, mu = {mu} GeV. The loop terms are {kind}, each over its own tree."
        )?;
        for remark in self.physics.remarks() {
            writeln!(out, "# {remark}")?;
        }
        let (end, width) = (accuracy_heading(&self.physics), self.term_width());
        writeln!(
            out,
            "# point  helicity  part  {:<width$} eps {:>19} {:>19}{end}",
            "term", "re", "im"
        )
    }

    fn write(
        &self,
        out: &mut impl Write,
        point: u64,
        line: &Line,
        accuracy: (Option<f64>, bool),
    ) -> io::Result<()> {
        if self.json {
            let mut json = self.json_line(point, line);
            (self.physics.anomalous_keys()).for_each(|(key, value)| json[key] = value.into());
            add_accuracy(&mut json, accuracy.0, accuracy.1);
            return writeln!(out, "{json}");
        }
        let (start, end) = (
            format!("{point:>7}  {:<8}  {:<4}", line.helicity, line.part),
            accuracy_cell(accuracy.0, accuracy.1),
        );
        let width = self.term_width();
        let tree = (Term::Tree, Some(vec![(0, line.tree)]));
        for (term, series) in std::iter::once(&tree).chain(&line.terms) {
            if series.is_none() {
                writeln!(out, "{start}  {term:<width$} not compiled in")?;
            }
            for (power, value) in series.iter().flatten() {
                writeln!(
                    out,
                    "{start}  {term:<width$} {power:>3} {:>19.11e} {:>19.11e}{end}",
                    value.re, value.im
                )?;
            }
        }
        Ok(())
    }

    fn json_line(&self, point: u64, line: &Line) -> Value {
        let pair = |z: Complex| json!([z.re, z.im]);
        let entry = |series: &Series| match series[..] {
            [(_, value)] if !self.bare => pair(value),
            _ => series
                .iter()
                .map(|&(power, value)| (power.to_string(), pair(value)))
                .collect(),
        };
        let terms = line
            .terms
            .iter()
            .map(|(term, series)| (term.name().to_owned(), series.as_ref().map(entry).into()));
        json!({
            "point": point,
            "helicity": line.helicity.name(),
            "part": line.part,
            "tree": pair(line.tree),
            "factor": pair(line.factor),
            "terms": terms.collect::<Map<_, _>>(),
        })
    }
}
