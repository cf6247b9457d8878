//! The values of many integrals from those of the masters, at the cost of reducing one combination.

use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, LANES, Residues};

use super::IbpError;
use super::plan::{Direction, Plan};
use super::sectors::Sectors;
use super::system::{Source, System, Unknown};
use crate::family::{Combination, Family, Integral, Linear, Point};
use crate::tape::Tape;

/// A learnt system, as a tape whose first rows are the masters.
pub struct Substitution {
    pub(crate) tape: Tape,
    /// The numbers of cells and of rows.
    pub(crate) size: [usize; 2],
    /// The tape's input cells, by what they hold.
    pub(crate) linear_cells: Vec<(Linear, usize)>,
    pub(crate) basis_cells: FxHashMap<(usize, Integral), usize>,
    /// The row in which the value of each normalised target ends up.
    pub(crate) rows: FxHashMap<Integral, usize>,
    masters: Vec<Integral>,
}

impl Substitution {
    /// Learns at a random point, onto a basis there if one is given.
    pub fn learn(
        family: &Family,
        point: Point,
        targets: &[Integral],
        basis: Option<&[Combination]>,
    ) -> Result<Self, IbpError> {
        let (sectors, mut rng) = (Sectors::new(family), fastrand::Rng::with_seed(2));
        let weighted = |&target: &Integral| {
            Some((
                sectors.normalise(target)?,
                point.eps.prime().element(rng.u64(..)),
            ))
        };
        let generic = Combination::from_iter(targets.iter().filter_map(weighted));
        let system = System::learn(&sectors, point, &generic, basis)?;
        let integral = |unknown: &u32| match system.unknowns[*unknown as usize] {
            Unknown::Integral(integral) => Some(integral),
            Unknown::Basis(_) => None,
        };
        let wanted: FxHashMap<Integral, Fp> = generic.into_iter().collect();
        let plan = Plan::new(&system, Direction::Up, |unknown| {
            integral(&unknown).is_some_and(|name| wanted.contains_key(&name))
        });
        let (mut linear_cells, mut basis_cells) = (Vec::new(), FxHashMap::default());
        for (cell, &source) in plan.sources.iter().enumerate() {
            match system.sources[source as usize] {
                Source::Linear(linear) => linear_cells.push((linear, cell)),
                Source::Basis(element, term) => basis_cells.extend([((element, term), cell)]),
            }
        }
        let rows = plan.outputs.iter().map(|&row| row as usize);
        Ok(Self {
            size: [plan.cells, plan.rows],
            linear_cells,
            basis_cells,
            rows: plan.inputs.iter().filter_map(integral).zip(rows).collect(),
            masters: system.masters.iter().filter_map(integral).collect(),
            tape: plan.tape,
        })
    }

    /// The masters that it chose, lightest first. There are none if it was learnt onto a basis.
    pub fn masters(&self) -> &[Integral] {
        &self.masters
    }

    /// One that was learnt onto a basis, as a list of words.
    pub(crate) fn to_words(&self) -> Vec<u32> {
        let sizes = [
            self.linear_cells.len(),
            self.basis_cells.len(),
            self.rows.len(),
        ];
        let mut words = Vec::from_iter(self.size.into_iter().chain(sizes).map(|n| n as u32));
        let mut entry = |small: &[i8], large: &[usize]| {
            words.extend(
                small
                    .iter()
                    .map(|&n| n as u32)
                    .chain(large.iter().map(|&n| n as u32)),
            );
        };
        self.linear_cells
            .iter()
            .for_each(|(linear, cell)| entry(&linear.0, &[*cell]));
        self.basis_cells
            .iter()
            .for_each(|((element, term), cell)| entry(&term.0, &[*element, *cell]));
        self.rows
            .iter()
            .for_each(|(integral, row)| entry(&integral.0, &[*row]));
        self.tape.write(&mut words);
        words
    }

    /// Reads those.
    pub(crate) fn from_words(words: &mut impl Iterator<Item = u32>) -> Option<Self> {
        fn take<const N: usize>(words: &mut impl Iterator<Item = u32>) -> Option<[usize; N]> {
            Vec::from_iter(words.take(N).map(|word| word as usize))
                .try_into()
                .ok()
        }
        let [cells, rows, linear, basis, targets] = take(words)?;
        let linear_cells = (0..linear)
            .map(|_| Some((Linear(take(words)?.map(|n| n as i8)), take::<1>(words)?[0])));
        let linear_cells = linear_cells.collect::<Option<_>>()?;
        let basis_cell = |_| {
            let (term, [element, cell]) = (Integral(take(words)?.map(|n| n as i8)), take(words)?);
            Some(((element, term), cell))
        };
        let basis_cells = (0..basis).map(basis_cell).collect::<Option<_>>()?;
        let places = (0..targets).map(|_| {
            Some((
                Integral(take(words)?.map(|n| n as i8)),
                take::<1>(words)?[0],
            ))
        });
        let places = places.collect::<Option<_>>()?;
        Some(Self {
            tape: Tape::read(words)?,
            size: [cells, rows],
            linear_cells,
            basis_cells,
            rows: places,
            masters: Vec::new(),
        })
    }

    /// All rows, at a point in each lane, from `width` values of each master. It must have chosen those itself.
    pub(crate) fn run(
        &self,
        points: [Point; LANES],
        mut masters: Vec<Residues>,
        width: usize,
    ) -> Result<Vec<Residues>, IbpError> {
        let mut cells = vec![Residues::default(); self.size[0]];
        for &(linear, cell) in &self.linear_cells {
            cells[cell].0 = points.map(|point| point.value(linear).value());
        }
        masters.resize(self.size[1] * width, Residues::default());
        let outcome = self
            .tape
            .run(points[0].eps.prime(), &mut cells, &mut masters, width);
        outcome
            .map(|()| masters)
            .map_err(|_| IbpError::SingularPoint)
    }
}
