//! Which sectors vanish, and which are images of each other.
//!
//! Both follow from the polynomial G = U + F of the Feynman parameters, which is multilinear. A sector
//! is scaleless when some rescaling of the parameters rescales G as a whole. Two sectors are the same graph when a
//! renaming of the parameters takes one G to the other; their integrals without numerators are then equal.

use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, Prime};

use crate::family::{Family, Integral, Linear, Loops, Momentum, PROPAGATORS, Sector};

/// A term of G: its set of parameters, and what multiplies it.
type Term = (u16, Linear);

/// What is known about every sector of a family.
pub(crate) struct Sectors {
    family: Family,
    scaleless: Vec<bool>,
    /// For each sector, the renamings of its propagators onto the first sector that has the same graph.
    renamings: FxHashMap<Sector, Vec<Vec<(usize, usize)>>>,
}

impl Sectors {
    pub(crate) fn new(family: &Family) -> Self {
        let all = || (0..1 << family.lines().len()).map(Sector);
        let polynomial = polynomial(family);
        let within = |sector: Sector| -> Vec<Term> {
            let inside = |term: &Term| term.0 & !sector.0 == 0;
            polynomial.iter().copied().filter(inside).collect()
        };
        let scaleless: Vec<bool> = all().map(|sector| is_scaleless(&within(sector))).collect();

        let mut first_with_form = FxHashMap::default();
        let mut renamings = FxHashMap::default();
        for sector in
            all().filter(|&sector| !scaleless[sector.0 as usize] && family.is_graph(sector))
        {
            let (form, orders) = normal_form(sector, &within(sector));
            let first: &Vec<usize> = first_with_form
                .entry(form)
                .or_insert_with(|| orders[0].clone());
            let onto_first =
                |order: Vec<usize>| order.into_iter().zip(first.iter().copied()).collect();
            renamings.insert(sector, orders.into_iter().map(onto_first).collect());
        }
        Self {
            family: family.clone(),
            scaleless,
            renamings,
        }
    }

    pub(super) fn family(&self) -> &Family {
        &self.family
    }

    /// The name under which the reduction knows an integral, or `None` if it is zero.
    pub(crate) fn normalise(&self, integral: Integral) -> Option<Integral> {
        (!self.scaleless[integral.sector().0 as usize]).then(|| self.family.canonical(integral))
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

/// The invariants that the integrals of a sector depend on. They are analytic wherever all of these are negative.
pub(crate) fn scales(family: &Family, sector: Sector) -> Vec<Linear> {
    let own = polynomial(family)
        .into_iter()
        .filter(|&(set, s)| set & !sector.0 == 0 && s != Linear::ONE);
    let mut scales = Vec::from_iter(own.map(|term| term.1));
    scales.sort_unstable();
    scales.dedup();
    scales
}

/// G with every propagator present.
fn polynomial(family: &Family) -> Vec<Term> {
    let (lines, chains) = (family.lines(), family.chains(Sector::ALL));
    let of_chain = |chain: usize| chains[chain].iter().map(|&i| (1_u16 << i, lines[i]));
    let pairs =
        |a: usize, b: usize| of_chain(a).flat_map(move |x| of_chain(b).map(move |y| (x, y)));
    let chords = |chain: usize| {
        let ascending = pairs(chain, chain).filter(|(x, y)| x.0 < y.0);
        ascending.map(|(x, y)| (x.0 | y.0, (x.1 - y.1).external_square()))
    };
    let mut terms = Vec::new();
    if family.loops() == Loops::One {
        terms.extend(of_chain(0).map(|(bit, _)| (bit, Linear::ONE)));
        terms.extend(chords(0));
    }
    for (a, b) in [(0, 1), (0, 2), (1, 2)] {
        terms.extend(pairs(a, b).map(|(x, y)| (x.0 | y.0, Linear::ONE)));
        for (cut, opened) in [(a, b), (b, a)] {
            let with =
                |(set, square): Term| of_chain(opened).map(move |(bit, _)| (set | bit, square));
            terms.extend(chords(cut).flat_map(with));
        }
    }
    for (x, y) in pairs(0, 1) {
        let through = |both: Momentum| both - x.1.times(both.0[0]) - y.1.times(both.0[1]);
        terms.extend(
            of_chain(2).map(|(bit, both)| (x.0 | y.0 | bit, through(both).external_square())),
        );
    }
    terms.retain(|term| term.1 != Linear::default());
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
