//! Which sectors vanish, and which are images of each other.
//!
//! Both follow from the polynomial G = U + F of the Feynman parameters, which is multilinear in this family. A sector
//! is scaleless when some rescaling of the parameters rescales G as a whole. Two sectors are the same graph when a
//! renaming of the parameters takes one G to the other; their integrals without numerators are then equal.

use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, Prime};

use super::integral::{Integral, Loops, PROPAGATORS, REGIONS, RUNG, Sector, invariant_between};

/// A term of G: its set of parameters, and the invariant that multiplies it, if any.
type Term = (u16, Option<usize>);

/// What is known about every sector of a family.
pub(crate) struct Sectors {
    loops: Loops,
    scaleless: Vec<bool>,
    /// For each sector, the renamings of its propagators onto the first sector that has the same graph.
    renamings: FxHashMap<Sector, Vec<Vec<(usize, usize)>>>,
}

impl Sectors {
    pub(crate) fn new(loops: Loops) -> Self {
        let all = || (0..1 << loops.propagators()).map(Sector);
        let polynomial = polynomial(loops);
        let within = |sector: Sector| -> Vec<Term> {
            let inside = |term: &Term| term.0 & !sector.0 == 0;
            polynomial.iter().copied().filter(inside).collect()
        };
        let scaleless: Vec<bool> = all().map(|sector| is_scaleless(&within(sector))).collect();

        let mut first_with_form = FxHashMap::default();
        let mut renamings = FxHashMap::default();
        for sector in all().filter(|&sector| !scaleless[sector.0 as usize] && is_planar(sector)) {
            let (form, orders) = normal_form(sector, &within(sector));
            let first: &Vec<usize> = first_with_form
                .entry(form)
                .or_insert_with(|| orders[0].clone());
            let onto_first =
                |order: Vec<usize>| order.into_iter().zip(first.iter().copied()).collect();
            renamings.insert(sector, orders.into_iter().map(onto_first).collect());
        }
        Self {
            loops,
            scaleless,
            renamings,
        }
    }

    pub(super) fn loops(&self) -> Loops {
        self.loops
    }

    /// The name under which the reduction knows an integral, or `None` if it is zero.
    pub(crate) fn normalise(&self, integral: Integral) -> Option<Integral> {
        (!self.scaleless[integral.sector().0 as usize]).then(|| integral.canonical(self.loops))
    }

    /// Other integrals that are equal to `scalar`, which must have no numerator.
    pub(super) fn images(&self, scalar: Integral) -> impl Iterator<Item = Integral> {
        let renamings = self.renamings.get(&scalar.sector()).into_iter().flatten();
        renamings.map(move |renaming| {
            let mut image = Integral([0; PROPAGATORS]);
            for &(from, to) in renaming {
                image.0[to] = scalar.0[from];
            }
            image
        })
    }
}

/// G with every propagator present.
fn polynomial(loops: Loops) -> Vec<Term> {
    let pairs = || (0..REGIONS).flat_map(|i| (0..REGIONS).map(move |j| (i, j)));
    let chords = || pairs().filter(|&(i, j)| i < j && invariant_between(i, j).is_some());
    let (a, b, rung) = (
        |i: usize| 1_u16 << i,
        |i: usize| 1_u16 << (REGIONS + i),
        1 << RUNG,
    );
    let mut terms = Vec::new();
    if loops == Loops::One {
        terms.extend((0..REGIONS).map(|i| (a(i), None)));
        terms.extend(chords().map(|(i, j)| (a(i) | a(j), invariant_between(i, j))));
        return terms;
    }
    terms.extend((0..REGIONS).flat_map(|i| [(a(i) | rung, None), (b(i) | rung, None)]));
    terms.extend(pairs().map(|(i, j)| (a(i) | b(j), None)));
    for (i, j) in chords() {
        let (in_a, in_b) = (a(i) | a(j), b(i) | b(j));
        let with_rung = [in_a, in_b, a(i) | b(j), a(j) | b(i)].map(|two| two | rung);
        let without = (0..REGIONS).flat_map(|k| [in_a | b(k), in_b | a(k)]);
        terms.extend(
            with_rung
                .into_iter()
                .chain(without)
                .map(|set| (set, invariant_between(i, j))),
        );
    }
    terms
}

/// Whether there are weights k for the parameters under which every term has weight one.
fn is_scaleless(terms: &[Term]) -> bool {
    let prime = Prime::nth(0);
    let mut pivots: [Option<[Fp; PROPAGATORS + 1]>; PROPAGATORS] = [None; PROPAGATORS];
    'terms: for &(set, _) in terms {
        // The last entry is the right-hand side.
        let mut row =
            std::array::from_fn(|i| prime.int(i64::from(i == PROPAGATORS || set >> i & 1 == 1)));
        for column in 0..PROPAGATORS {
            let lead: Fp = row[column];
            match pivots[column] {
                _ if lead.is_zero() => {}
                Some(pivot) => {
                    row = std::array::from_fn(|i| row[i] * pivot[column] - pivot[i] * lead)
                }
                None => {
                    pivots[column] = Some(row);
                    continue 'terms;
                }
            }
        }
        if !row[PROPAGATORS].is_zero() {
            return false;
        }
    }
    true
}

/// Whether the two loops touch the regions of two arcs that share at most their ends.
fn is_planar(sector: Sector) -> bool {
    let arc = |start: usize, length: usize| {
        (0..length).fold(0_u16, |bits, k| bits | 1 << ((start + k) % REGIONS))
    };
    let fits = |start: usize, length: usize| {
        let other = arc(start + length - 1, REGIONS + 2 - length);
        sector.0 & !(arc(start, length) | other << REGIONS | 1 << RUNG) == 0
    };
    (0..REGIONS).any(|start| (1..=REGIONS + 1).any(|length| fits(start, length)))
}

/// G with its parameters renamed to make it least, and every order of the propagators that does so.
fn normal_form(sector: Sector, terms: &[Term]) -> (Vec<Term>, Vec<Vec<usize>>) {
    // Pak's algorithm: fix the parameters one at a time, and keep the choices that make the fixed part least.
    let mut orders = vec![Vec::new()];
    let mut least = Vec::new();
    for _ in 0..sector.lines() {
        let mut candidates = Vec::new();
        for order in &orders {
            for next in sector.propagators().filter(|i| !order.contains(i)) {
                let order = [order.as_slice(), &[next]].concat();
                let rename = |set: u16| order.iter().fold(0, |bits, &i| bits << 1 | set >> i & 1);
                let mut form: Vec<Term> = terms.iter().map(|&(set, s)| (rename(set), s)).collect();
                form.sort_unstable();
                candidates.push((form, order));
            }
        }
        candidates.sort();
        least.clone_from(&candidates[0].0);
        candidates.retain(|(form, _)| *form == least);
        orders = candidates.into_iter().map(|(_, order)| order).collect();
    }
    (least, orders)
}
