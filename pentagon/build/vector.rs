//! Sparse vectors of rational numbers, and ways to make them sparser.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

/// A multiple of another vector is not taken out if it is this many times longer, in the Euclidean
/// norm. What is left would cancel it, and magnify rounding errors.
const MOST_GROWTH: f64 = 1.5;

/// No entry is zero.
#[derive(Clone, Default)]
pub struct Vector(BTreeMap<usize, RBig>);

/// A vector whose multiples can be taken out of others.
pub struct Pivot {
    vector: Vector,
    rounded: Vec<(usize, f64)>,
    /// The place at which the multiple is then recorded, if it is.
    name: Option<usize>,
}

impl Pivot {
    pub fn new(vector: &Vector, name: Option<usize>) -> Self {
        Self {
            vector: vector.clone(),
            rounded: vector.rounded(),
            name,
        }
    }

    /// The most entries that a multiple saves in a `dense` vector, and the place of one of them.
    fn saving(&self, dense: &[f64], length: f64) -> Option<(usize, usize)> {
        let entry = |i: usize| dense.get(i).copied().filter(|&entry| entry != 0.0);
        // Single precision makes ratios equal that differ only by rounding.
        let ratio = |&(i, c): &(usize, f64)| Some(((entry(i)? / c) as f32, i));
        let mut ratios: Vec<_> = self.rounded.iter().filter_map(ratio).collect();
        let added = self.rounded.len() - ratios.len() + usize::from(self.name.is_some());
        if ratios.len() <= added {
            return None;
        }
        let limit = MOST_GROWTH * length / norm(&self.rounded);
        ratios.retain(|ratio| f64::from(ratio.0.abs()) <= limit && is_plain(ratio.0));
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        let run = ratios
            .chunk_by(|a, b| a.0 == b.0)
            .max_by_key(|run| run.len())?;
        (run.len() > added).then(|| (run.len() - added, run[0].1))
    }
}

/// Whether a number is a power of two, or three times one, or a third of one. Multiples by other
/// factors would make the coefficients long.
fn is_plain(ratio: f32) -> bool {
    let mantissa = |x: f32| x.to_bits() << (32 - (f32::MANTISSA_DIGITS - 1));
    [1.0, 3.0, 1.0 / 3.0]
        .map(mantissa)
        .contains(&mantissa(ratio))
}

fn norm(terms: &[(usize, f64)]) -> f64 {
    terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt()
}

impl FromIterator<(usize, RBig)> for Vector {
    fn from_iter<I: IntoIterator<Item = (usize, RBig)>>(terms: I) -> Self {
        let mut vector = Self::default();
        for (place, entry) in terms {
            vector.add(place, entry);
        }
        vector
    }
}

impl Vector {
    /// The number of entries.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn has(&self, place: usize) -> bool {
        self.0.contains_key(&place)
    }

    pub fn at(&self, place: usize) -> RBig {
        self.0.get(&place).cloned().unwrap_or_default()
    }

    pub fn terms(&self) -> impl Iterator<Item = (usize, &RBig)> + Clone {
        self.0.iter().map(|(&place, entry)| (place, entry))
    }

    pub fn rounded(&self) -> Vec<(usize, f64)> {
        self.terms().map(|(i, c)| (i, c.to_f64_fast())).collect()
    }

    pub fn add(&mut self, place: usize, term: RBig) {
        let sum = self.0.remove(&place).unwrap_or_default() + term;
        if !sum.is_zero() {
            self.0.insert(place, sum);
        }
    }

    pub fn add_multiple(&mut self, factor: &RBig, other: &Self) {
        for (place, entry) in other.terms() {
            self.add(place, factor * entry);
        }
    }

    pub fn scaled(&self, factor: &RBig) -> Self {
        self.terms().map(|(i, c)| (i, c * factor)).collect()
    }

    /// The greatest common divisor of the entries, without its powers of two.
    pub fn odd_content(&self) -> RBig {
        let mut divisor = RBig::ZERO;
        for (_, entry) in self.terms() {
            let mut other = entry.clone();
            while !other.is_zero() {
                (divisor, other) = (other.clone(), divisor % other);
            }
        }
        let (above, below) = divisor.into_parts();
        let twos = [above.trailing_zeros(), below.trailing_zeros()].map(Option::unwrap_or_default);
        RBig::from_parts(above >> twos[0], below >> twos[1])
    }

    /// Takes out the multiple of a pivot that saves the most entries, and tells whether any did.
    pub fn shorten<'a>(&mut self, pivots: impl IntoIterator<Item = &'a Pivot>) -> bool {
        let rounded = self.rounded();
        let mut dense = vec![0.0; rounded.last().map_or(0, |term| term.0 + 1)];
        for &(place, entry) in &rounded {
            dense[place] = entry;
        }
        let length = norm(&rounded);
        let savings = pivots
            .into_iter()
            .filter_map(|pivot| Some((pivot.saving(&dense, length)?, pivot)));
        let Some(((_, place), pivot)) = savings.max_by_key(|saving| saving.0.0) else {
            return false;
        };
        let factor = self.at(place) / pivot.vector.at(place);
        self.add_multiple(&-&factor, &pivot.vector);
        if let Some(name) = pivot.name {
            self.add(name, factor);
        }
        self.len() < rounded.len()
    }
}

/// The space that some independent vectors span.
#[derive(Default)]
pub struct Span {
    pub basis: Vec<Vector>,
    echelon: waj_codegen::span::Span<usize>,
}

impl Span {
    /// The coordinates of a vector. If it is outside the space, it first joins the basis.
    pub fn coordinates(&mut self, vector: &Vector) -> Vector {
        let coordinates = self.echelon.coordinates(vector.0.clone());
        if self.echelon.dimension() > self.basis.len() {
            self.basis.push(vector.clone());
        }
        Vector(coordinates)
    }

    /// The span of `vectors`, with the sparsest of them as its basis.
    pub fn of(mut vectors: Vec<Vector>) -> Self {
        vectors.sort_by_key(Vector::len);
        let mut span = Self::default();
        for vector in &vectors {
            span.coordinates(vector);
        }
        span
    }

    /// The same space, in a basis where no vector is made sparser by a multiple of another.
    pub fn sparser(self) -> Self {
        let mut basis = self.basis;
        let mut pivots: Vec<_> = basis.iter().map(|v| Pivot::new(v, None)).collect();
        let mut settled = false;
        while !settled {
            settled = true;
            for (i, vector) in basis.iter_mut().enumerate() {
                while vector.shorten(pivots[..i].iter().chain(&pivots[i + 1..])) {
                    settled = false;
                }
                pivots[i] = Pivot::new(vector, None);
            }
        }
        Self::of(basis)
    }
}
