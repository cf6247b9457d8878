//! The pure integrals of the planar family.
//!
//! Each topology is set down on the dual points in each of its placements and their mirror images. At two loops,
//! the products of one-loop integrals that can be drawn in the plane join them. Each numerator is then multiplied
//! out into integrals of the family.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::formula::formula;
use super::kinematics::{Expression, OfInvariants, Root, Variable, distance, mirror, mu};
use super::topologies::{ONE_LOOP, TWO_LOOPS, Topology};
use crate::algebra::Number;
use crate::family::{self, Combination, Integral, Loops, Point, RUNG, invariant_between};

/// A set of propagators, one bit for each.
pub(super) type Sector = u16;

/// A combination of the family's integrals whose term of order εʷ is a pure function of weight w.
///
/// Its value is `root()` times `combination(point)`. The measure is e^(εγ) dᵈl/(iπ^(d/2)) for each loop.
#[derive(Debug)]
pub struct PureIntegral {
    name: String,
    root: Root,
    pub(crate) sector: Sector,
    /// What multiplies the sector's propagators, the root included.
    pub(crate) numerator: Expression,
    integrals: Vec<Integral>,
    pub(super) coefficients: Vec<Expression>,
}

/// All pure integrals with this many loops, simplest first.
pub fn pure_basis(loops: Loops) -> &'static [PureIntegral] {
    static ONE: LazyLock<Vec<PureIntegral>> = LazyLock::new(|| place_all(ONE_LOOP));
    static TWO: LazyLock<Vec<PureIntegral>> = LazyLock::new(|| {
        let mut basis = products();
        basis.extend(place_all(TWO_LOOPS));
        basis.sort_by_key(|integral| integral.sector.count_ones());
        basis
    });
    match loops {
        Loops::One => &ONE,
        Loops::Two => &TWO,
    }
}

/// The one-loop integrals, then the two-loop ones, as the files number them.
pub(super) fn integrals() -> &'static [&'static PureIntegral] {
    static ALL: LazyLock<Vec<&PureIntegral>> = LazyLock::new(|| {
        [Loops::One, Loops::Two]
            .into_iter()
            .flat_map(pure_basis)
            .collect()
    });
    &ALL
}

/// Where those with this many loops start in [`integrals`].
pub(super) fn offset(loops: Loops) -> usize {
    match loops {
        Loops::One => 0,
        Loops::Two => pure_basis(Loops::One).len(),
    }
}

impl PureIntegral {
    fn new(name: String, sector: Sector, numerator: Expression) -> Self {
        let expanded = numerator.substitute(|variable| match variable {
            Variable::Mu(a, b) => mu(a, b),
            other => other.into(),
        });
        let mut root = Root::One;
        let mut terms = BTreeMap::<Integral, Expression>::new();
        for (monomial, coefficient) in expanded.terms() {
            let mut indices = std::array::from_fn(|i| (sector >> i & 1) as i8);
            let mut rest = Vec::new();
            for &variable in monomial.factors() {
                match variable {
                    Variable::Line(i) => indices[i] -= 1,
                    Variable::OverLine(i) => indices[i] += 1,
                    Variable::Root(found) => root = found,
                    other => rest.push(other),
                }
            }
            let term = terms.entry(Integral(indices)).or_default();
            term.add_term(rest.into_iter().collect(), coefficient.clone());
        }
        let (integrals, coefficients) = terms.into_iter().unzip();
        Self {
            name,
            root,
            sector,
            numerator,
            integrals,
            coefficients,
        }
    }

    /// The topology, the dual points that each loop touches, and a number if the sector has several masters.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The square root that multiplies the sum.
    pub fn root(&self) -> Root {
        self.root
    }

    /// The integrals in the sum. Some may be scaleless.
    pub fn integrals(&self) -> &[Integral] {
        &self.integrals
    }

    /// The sum at a point, without the root.
    ///
    /// # Panics
    ///
    /// If an invariant or tr₅ is zero.
    pub fn combination(&self, point: Point) -> Combination {
        let coefficients = self.coefficients_in(&point.invariants, point.eps);
        self.integrals.iter().copied().zip(coefficients).collect()
    }

    pub(super) fn coefficients_in<T: Number>(&self, invariants: &[T; 6], eps: T) -> Vec<T> {
        let value = self.variables(invariants, eps);
        let evaluate = |sum: &Expression| sum.evaluate(|number| eps.rational(number), &value);
        self.coefficients.iter().map(evaluate).collect()
    }

    /// The same as integrals, each with a power of ε, and their coefficients.
    pub(crate) fn terms<T: Number>(&self, invariants: &[T; 6]) -> Vec<((Integral, usize), T)> {
        let one = invariants[0].int(1);
        let (value, mut sums) = (self.variables(invariants, one), BTreeMap::new());
        for (&integral, coefficient) in self.integrals.iter().zip(&self.coefficients) {
            for (monomial, number) in coefficient.terms() {
                let (eps, rest): (Vec<Variable>, Vec<_>) = monomial
                    .factors()
                    .iter()
                    .partition(|&&factor| factor == Variable::Eps);
                let product = rest.into_iter().fold(one, |product, x| product * value(x));
                let sum = sums.entry((integral, eps.len())).or_insert(one.int(0));
                *sum = *sum + one.rational(number) * product;
            }
        }
        sums.into_iter().collect()
    }

    fn variables<T: Number>(&self, invariants: &[T; 6], eps: T) -> impl Fn(Variable) -> T {
        let one = eps.rational(&1.into());
        let over_gram = match self.root {
            Root::Tr5 => one / Root::Tr5.radicand().at(invariants),
            _ => one,
        };
        move |variable| match variable {
            Variable::Eps => eps,
            Variable::Invariant(k) => invariants[k],
            Variable::OverInvariant(k) => one / invariants[k],
            Variable::OverGram => over_gram,
            other => unreachable!("{other:?} was multiplied out"),
        }
    }
}

/// The sector with the two loop momenta exchanged.
pub(super) fn exchanged(sector: Sector) -> Sector {
    (sector & 31) << 5 | (sector >> 5 & 31) | (sector & 1 << RUNG)
}

/// The dual points in the low five bits, as digits.
fn digits(points: Sector) -> String {
    ('0'..'5')
        .zip(0..)
        .filter(|(_, i)| points >> i & 1 == 1)
        .map(|(digit, _)| digit)
        .collect()
}

fn place_all(topologies: &[Topology]) -> Vec<PureIntegral> {
    let mut basis = Vec::new();
    let mut seen = BTreeSet::new();
    for topology in topologies {
        for word in topology.placements.split(' ') {
            let points: Vec<usize> = word
                .bytes()
                .map(|digit| usize::from(digit - b'0'))
                .collect();
            let image = points.iter().copied().map(mirror).collect();
            for placement in [Placement(points), Placement(image)] {
                let sector = placement.sector(topology.lines);
                if seen.insert(sector.min(exchanged(sector))) {
                    basis.extend(placement.integrals(topology));
                }
            }
        }
    }
    basis
}

/// The dual points that the letters from `i` on stand for.
struct Placement(Vec<usize>);

impl Placement {
    fn point(&self, letter: u8) -> usize {
        self.0[usize::from(letter - b'i')]
    }

    fn sector(&self, lines: &str) -> Sector {
        let bits = |letters: &str| {
            letters
                .bytes()
                .map(|letter| 1 << self.point(letter))
                .sum::<Sector>()
        };
        match lines.split_once('|') {
            Some((a, b)) => bits(a) | bits(b) << 5 | 1 << RUNG,
            None => bits(lines),
        }
    }

    fn integrals(&self, topology: &Topology) -> impl Iterator<Item = PureIntegral> {
        let sector = self.sector(topology.lines);
        let points = match sector >> RUNG {
            0 => digits(sector),
            _ => format!("{}|{}", digits(sector), digits(sector >> 5)),
        };
        topology
            .numerators
            .iter()
            .zip(1..)
            .map(move |(text, number)| {
                let name = match topology.numerators.len() {
                    1 => format!("{}({points})", topology.name),
                    _ => format!("{}({points}){number}", topology.name),
                };
                PureIntegral::new(name, sector, self.read(text))
            })
    }

    fn read(&self, text: &str) -> Expression {
        formula(text, &|name, power| {
            let base = if power < 0 {
                self.reciprocal(name)?.into()
            } else {
                self.meaning(name)?
            };
            Some(base.pow(power.unsigned_abs() as usize))
        })
    }

    fn line(&self, name: &str) -> Option<usize> {
        match *name.as_bytes() {
            [b'a', i] => Some(self.point(i)),
            [b'b', i] => Some(5 + self.point(i)),
            [b'c'] => Some(RUNG),
            _ => None,
        }
    }

    fn reciprocal(&self, name: &str) -> Option<Variable> {
        match *name.as_bytes() {
            [b'x', i, j] => {
                invariant_between(self.point(i), self.point(j)).map(Variable::OverInvariant)
            }
            _ => self.line(name).map(Variable::OverLine),
        }
    }

    fn meaning(&self, name: &str) -> Option<Expression> {
        Some(match name.as_bytes() {
            b"eps" => Variable::Eps.into(),
            b"muaa" => Variable::Mu(0, 0).into(),
            b"muab" => Variable::Mu(0, 1).into(),
            b"box" => self.read("xik xjl - xij xkl - xjk xil"),
            b"kallen" => {
                let sides = ["xik", "xij", "xjk"].map(|side| self.read(side));
                match &Vec::from_iter(sides.into_iter().filter(|side| !side.is_zero()))[..] {
                    [only] => only.clone(),
                    [first, second] => first.clone() - second.clone(),
                    _ => Variable::Root(Root::Triangle).into(),
                }
            }
            &[b'x', i, j] => distance(self.point(i), self.point(j)),
            _ => match Root::ALL.into_iter().find(|root| root.name() == name) {
                Some(root) => Variable::Root(root).into(),
                None => Variable::Line(self.line(name)?).into(),
            },
        })
    }
}

/// The dual points from `first` on to `last`, in cyclic order.
pub(super) fn arc(first: usize, last: usize) -> Sector {
    family::arc(first, (last + 5 - first) % 5 + 1).0
}

/// The products of two one-loop integrals that lie on complementary arcs.
fn products() -> Vec<PureIntegral> {
    let planar = |a: Sector, b: Sector| {
        let fits = |i, j| i != j && a & !arc(i, j) == 0 && b & !arc(j, i) == 0;
        (0..5).any(|i| (0..5).any(|j| fits(i, j)))
    };
    let one_loop = pure_basis(Loops::One);
    let mut products = Vec::new();
    for (position, a) in one_loop.iter().enumerate() {
        for b in one_loop[..=position]
            .iter()
            .filter(|b| planar(a.sector, b.sector))
        {
            // The simpler factor is a bubble, whose numerator has no loop momentum to rename.
            let numerator = &a.numerator * &b.numerator;
            let name = format!("{}*{}", a.name, b.name);
            products.push(PureIntegral::new(name, a.sector | b.sector << 5, numerator));
        }
    }
    products
}
