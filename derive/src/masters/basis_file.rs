//! `basis.m`: the pure integrals of the non-planar graphs.

use std::fmt;

use waj_codegen::Expressions;
use waj_codegen::polynomial::{Indeterminate, Polynomial};

use super::alphabet::Roots;
use super::catalogue::{Catalogue, Graph, Pure};
use super::numerator::{Factor, Numerator};
use crate::family::{Family, Momentum, PAIRS, PROPAGATORS, Sector};
use crate::functions::{column, row};

/// A factor as the file names it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Name {
    Eps,
    Pair(usize),
    Mu(usize, usize),
    Along(usize, usize),
    Line(usize),
    OverLine(usize),
}

impl Indeterminate for Name {
    fn write_power(self, power: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Eps => f.write_str("eps"),
            Self::Pair(k) => write!(f, "s{}{}", PAIRS[k][0], PAIRS[k][1]),
            Self::Mu(a, b) => write!(f, "mu[{},{}]", a + 1, b + 1),
            Self::Along(which, leg) => write!(f, "c[{},{leg}]", which + 1),
            Self::Line(i) => write!(f, "d[{}]", i + 1),
            Self::OverLine(i) => return write!(f, "d[{}]^(-{power})", i + 1),
        }?;
        if power > 1 {
            write!(f, "^{power}")
        } else {
            Ok(())
        }
    }
}

fn names() -> impl Iterator<Item = Name> {
    let lines = (0..PROPAGATORS).flat_map(|i| [Name::Line(i), Name::OverLine(i)]);
    let others = [Name::Eps, Name::Mu(0, 0), Name::Mu(0, 1), Name::Mu(1, 1)];
    (0..PAIRS.len())
        .map(Name::Pair)
        .chain(lines)
        .chain(others)
        .chain((0..8).map(|k| Name::Along(k / 4, 1 + k % 4)))
}

fn factor(name: Name, family: &Family) -> Factor {
    match name {
        Name::Eps => Factor::Eps,
        Name::Pair(k) => {
            Factor::Square(Momentum::of_leg(PAIRS[k][0]) + Momentum::of_leg(PAIRS[k][1]))
        }
        Name::Mu(a, b) => Factor::Mu(a, b),
        Name::Along(which, leg) => Factor::Along(which, leg),
        Name::Line(i) => Factor::Square(family.lines()[i]),
        Name::OverLine(i) => Factor::Over(family.lines()[i]),
    }
}

/// The statements of the file.
pub(super) fn write(catalogue: &Catalogue) -> Vec<(&'static str, String)> {
    let family = |graph: Graph| {
        Family::non_planar()
            .iter()
            .position(|known| std::ptr::eq(known, graph.family))
    };
    let own = catalogue
        .integrals
        .iter()
        .map(|pure| (pure, catalogue.graphs[pure.graph]));
    let own = Vec::from_iter(own.filter_map(|(pure, graph)| Some((pure, graph, family(graph)?))));
    let place = |&(pure, graph, family): &(&Pure, Graph, usize)| {
        let lines = (0..PROPAGATORS).map(|i| usize::from(graph.sector.has(i)));
        row([family + 1, pure.root.0[0], pure.root.0[1]]
            .into_iter()
            .chain(lines))
    };
    let named = |polynomial: &Numerator, family| {
        let name = |own| {
            names()
                .find(|&name| factor(name, family) == own)
                .expect("a factor has a name")
                .into()
        };
        polynomial.evaluate(|number| Polynomial::<Name>::constant(number.clone()), name)
    };
    vec![
        ("integrals", column(own.iter().map(place))),
        (
            "numerators",
            column(
                own.iter()
                    .map(|(pure, graph, _)| named(&pure.numerator, graph.family)),
            ),
        ),
    ]
}

/// The planar integrals, and then those of the file.
pub(super) fn read(file: &Expressions) -> Result<Catalogue, waj_codegen::Error> {
    let known = Vec::from_iter(names().map(|name| (Polynomial::from(name).to_string(), name)));
    let meaning = |text: &str, power: i32| {
        let text = if power < 0 {
            format!("{text}^(-1)")
        } else {
            text.into()
        };
        let (_, name) = known.iter().find(|(own, _)| *own == text)?;
        Some(Polynomial::from(*name).pow(power.unsigned_abs() as usize))
    };
    let places: Vec<usize> = file.integers("integrals")?;
    let polynomials = file.polynomials("numerators", &meaning)?;
    let mut catalogue = Catalogue::planar();
    for (place, named) in places.chunks(3 + PROPAGATORS).zip(polynomials) {
        let family = &Family::non_planar()[place[0] - 1];
        let sector = Sector(
            place[3..]
                .iter()
                .rev()
                .fold(0, |bits, &has| 2 * bits + has as u16),
        );
        if !catalogue
            .graphs
            .last()
            .is_some_and(|last| last.sector == sector && std::ptr::eq(last.family, family))
        {
            catalogue.graphs.push(Graph { family, sector });
        }
        let numerator = named.evaluate(
            |number| Numerator::constant(number.clone()),
            |name| factor(name, family).into(),
        );
        catalogue.integrals.push(Pure {
            graph: catalogue.graphs.len() - 1,
            root: Roots([place[1], place[2]]),
            numerator,
        });
    }
    Ok(catalogue)
}
