//! Families of integrals, as values.
//!
//! A [`Family`] is a list of lines, each with its [`Momentum`], whose squares span every scalar product of a loop
//! momentum. All else follows from that list: the identities of the reduction, the derivatives, and the way in which a
//! diagram or a pure integral is set down in it (`routing`). The families that the amplitudes need are in `known`.
//!
//! A family is written for the leading cyclic order, and serves any other with its legs renamed.

mod integral;
mod known;
mod momentum;
mod motion;
mod routing;

use std::array::from_fn;

pub use integral::{Combination, Integral, PROPAGATORS, Point, Sector};
pub use known::{ENDS, REGIONS, RUNG, arc, invariant_between};
pub use momentum::{
    Linear, Momentum, PAIRS, VARIABLES, composed, invariants_in, orders, relabelled,
};
pub use motion::{Motion, gram_cofactors, inverse_gram};
pub use routing::{Ordered, Routing};
use waj_numerics::prime::Prime;

use crate::algebra::{Matrix, small_rational};

/// The loop order of a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Loops {
    /// One loop.
    One,
    /// Two loops.
    Two,
}

impl Loops {
    /// One or two.
    pub fn count(self) -> usize {
        match self {
            Self::One => 1,
            Self::Two => 2,
        }
    }
}

/// A scalar product: whole multiples of the lines' squares, and a part without loop momenta.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Form {
    /// The multiple of each line's square.
    pub lines: [i8; PROPAGATORS],
    /// The rest.
    pub constant: Linear,
}

impl Form {
    /// This form plus a multiple of another.
    pub fn plus(self, factor: i8, other: Self) -> Self {
        Self {
            lines: from_fn(|i| self.lines[i] + factor * other.lines[i]),
            constant: self.constant.plus(factor, other.constant),
        }
    }

    /// The lines that occur, with their multiples.
    pub fn terms(self) -> impl Iterator<Item = (usize, i8)> {
        self.lines
            .into_iter()
            .enumerate()
            .filter(|term| term.1 != 0)
    }
}

/// The integrals that have any powers of some lines.
#[derive(Clone, Debug)]
pub struct Family {
    name: &'static str,
    lines: Vec<Momentum>,
    /// The sectors that are graphs, with those below them.
    tops: Vec<Sector>,
    /// The place of each line when the loops are exchanged, if that leaves the family as it is.
    exchange: Option<[usize; PROPAGATORS]>,
    /// Twice the scalar product of each two components of a [`Momentum`].
    products: [[Form; 6]; 6],
}

impl Family {
    /// The family of five lines at one loop, or of eleven at two. The first five have the first loop momentum alone.
    ///
    /// # Panics
    ///
    /// Unless every scalar product is a sum of whole multiples of the lines' squares.
    pub fn new(name: &'static str, lines: Vec<Momentum>, tops: Vec<Sector>) -> Self {
        let swapped = |line: &Momentum| {
            let image = line.routed(Routing([Momentum::of_loop(1), Momentum::of_loop(0)]));
            lines.iter().position(|&known| known.is_along(image))
        };
        let exchange: Option<Vec<usize>> = lines.iter().map(swapped).collect();
        Self {
            name,
            exchange: exchange.and_then(|places| places.try_into().ok()),
            products: products(&lines),
            lines,
            tops,
        }
    }

    /// The family of one sector and those below it.
    pub fn below(&self, top: Sector) -> Self {
        Self {
            tops: vec![top],
            ..self.clone()
        }
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its loop order.
    pub fn loops(&self) -> Loops {
        match self.lines.len() {
            PROPAGATORS => Loops::Two,
            _ => Loops::One,
        }
    }

    /// Whether no more than one line has both loop momenta.
    pub fn is_planar(&self) -> bool {
        self.chains(Sector::ALL)[2].len() <= 1
    }

    /// The momentum of each line.
    pub fn lines(&self) -> &[Momentum] {
        &self.lines
    }

    /// The largest sectors that are graphs.
    pub fn tops(&self) -> &[Sector] {
        &self.tops
    }

    /// Whether a sector lies under one of [`Family::tops`].
    pub fn is_graph(&self, sector: Sector) -> bool {
        self.tops.iter().any(|top| top.contains(sector))
    }

    /// The lines of a sector, grouped by their loop momentum: the first, the second, and both.
    pub fn chains(&self, sector: Sector) -> [Vec<usize>; 3] {
        let lines = sector.propagators().take_while(|&i| i < self.lines.len());
        from_fn(|chain| {
            Vec::from_iter(
                lines
                    .clone()
                    .filter(|&i| self.lines[i].chain() == Some(chain)),
            )
        })
    }

    /// Twice the scalar product.
    pub fn twice_product(&self, v: Momentum, w: Momentum) -> Form {
        let pairs = v.terms().flat_map(|a| w.terms().map(move |b| (a, b)));
        pairs.fold(Form::default(), |sum, ((i, m), (j, n))| {
            sum.plus(m * n, self.products[i][j])
        })
    }

    /// The square.
    pub fn square(&self, v: Momentum) -> Form {
        let twice = self.twice_product(v, v);
        Form {
            lines: twice.lines.map(|n| n / 2),
            constant: Linear(twice.constant.0.map(|n| n / 2)),
        }
    }

    /// The labelling of the loops that comes first in the order of elimination.
    pub fn canonical(&self, integral: Integral) -> Integral {
        let Some(places) = self.exchange else {
            return integral;
        };
        let swapped = Integral(places.map(|place| integral.0[place]));
        std::cmp::min_by_key(integral, swapped, |one| (one.sector(), one.0))
    }
}

/// Solves the lines' squares for the scalar products.
fn products(lines: &[Momentum]) -> [[Form; 6]; 6] {
    let loops = if lines.len() == PROPAGATORS { 2 } else { 1 };
    let is_known = |j: usize| j < loops || j >= 2;
    // The unknowns are the squares of the loop momenta, and twice their other products.
    let pairs = (0..loops).flat_map(|i| (i..6).map(move |j| (i, j)));
    let unknowns = Vec::from_iter(pairs.filter(|&(_, j)| is_known(j)));
    let prime = Prime::nth(0);
    let entry = |line: usize, unknown: usize| {
        let (i, j) = unknowns[unknown];
        prime.int((lines[line].0[i] * lines[line].0[j]).into())
    };
    let inverse = Matrix::from_fn(prime, lines.len(), unknowns.len(), entry)
        .inverse()
        .expect("the lines of a family span the scalar products");
    let whole = |unknown: usize, line: usize| {
        let number = small_rational(inverse.get(unknown, line)).filter(|n| n.is_int());
        let number = number.and_then(|n| i8::try_from(n.numerator()).ok());
        number.expect("a scalar product has whole multiples of the lines")
    };

    let external = |i: usize, j: usize| Form {
        constant: Momentum::unit(i).twice_external(Momentum::unit(j)),
        ..Form::default()
    };
    let mut products = from_fn(|i| from_fn(|j| external(i, j)));
    for (unknown, &(i, j)) in unknowns.iter().enumerate() {
        let mut form = Form::default();
        for (line, momentum) in lines.iter().enumerate() {
            let multiple = whole(unknown, line) * if i == j { 2 } else { 1 };
            form.lines[line] = multiple;
            form.constant = form.constant.plus(-multiple, momentum.external_square());
        }
        let table: &mut [[Form; 6]; 6] = &mut products;
        (table[i][j], table[j][i]) = (form, form);
    }
    products
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_square_of_a_line_is_that_line() {
        for family in Family::all() {
            for (i, &line) in family.lines().iter().enumerate() {
                let lines = from_fn(|j| i8::from(i == j));
                assert_eq!(
                    family.square(line),
                    Form {
                        lines,
                        ..Form::default()
                    }
                );
            }
        }
    }

    #[test]
    fn the_planar_invariants_are_the_distances_of_the_dual_points() {
        let lines = Family::planar(Loops::One).lines();
        for (i, j) in (0..REGIONS).flat_map(|i| (0..REGIONS).map(move |j| (i, j))) {
            let expected = invariant_between(i, j).map_or(Linear::default(), Linear::invariant);
            assert_eq!((lines[i] - lines[j]).external_square(), expected);
        }
    }
}
