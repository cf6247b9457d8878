//! The functions of weight one and two in many cyclic orders of one point.

use waj_numerics::{Complex, Real, vectorized};

use crate::one_loop::{RATIOS, S14, S23, S34, closed_form};

/// A set of massless legs, with a bit for each. It names the square of the sum of their momenta.
type Legs = usize;

const ALL: Legs = 0b1111;

/// One point in every cyclic order of its massless legs 1 to 4.
///
/// All orders together have 11 logarithms, 22 dilogarithms and 3 triangles, where one alone has 6, 7 and 1. Each is
/// computed when it is first needed.
///
/// ```
/// use waj_pentagon::{Orders, one_loop};
///
/// let mut orders = Orders::new(3.0, [-4.0, -2.0, 1.0, 12.0, -3.0, -1.0], [8.0, -2.0, -6.0, 6.0]);
/// assert_eq!(orders.invariants([2, 3, 4, 1]), [3.0, -2.0, 12.0, -1.0, 1.0, 8.0]);
/// assert_eq!(orders.one_loop([2, 4, 1, 3], 7), one_loop(&[3.0, -2.0, -3.0, 1.0, -2.0, -6.0])[7]);
/// ```
pub struct Orders<T> {
    invariants: [T; ALL + 1],
    /// Sixteen places each for the logarithms, the ratios of two invariants, those of four, and the triangles.
    values: [Complex<T>; 64],
    /// A bit for each of those that has been computed.
    known: u64,
}

/// The six invariants of an order.
#[inline(always)]
fn planar(order: [usize; 4]) -> [Legs; 6] {
    let [a, b, c, d] = order.map(|leg| 1 << (leg - 1));
    [ALL, b | c | d, a | b, b | c, c | d, a | b | c]
}

/// Where a function is kept, from the invariants that it depends on.
#[inline(always)]
fn place(function: usize, s: &[Legs; 6]) -> usize {
    let leg = |one: Legs| one.trailing_zeros() as usize;
    match function {
        0..6 => s[function],
        6..12 => {
            let (above, below) = RATIOS[function - 6];
            16 + 4 * leg(ALL ^ s[below]) + leg(s[above] ^ s[below])
        }
        12 => 32 + s[S34],
        _ => 48 + s[S23].min(s[S14]),
    }
}

impl<T: Real> Orders<T> {
    /// From the massive leg's s₅₆, the `pairs` s₁₂, s₁₃, s₁₄, s₂₃, s₂₄, s₃₄, and the `triples` s₂₃₄, s₁₃₄, s₁₂₄, s₁₂₃.
    /// Their relations are not checked, so each can be given in the form that cancels least.
    #[inline(always)]
    pub fn new(s56: T, pairs: [T; 6], triples: [T; 4]) -> Self {
        let mut orders = Self {
            invariants: [s56; ALL + 1],
            values: [Complex::real(s56); 64],
            known: 0,
        };
        orders.reset(s56, pairs, triples);
        orders
    }

    /// Moves to another point, which is cheaper than making a new value.
    #[inline(always)]
    pub fn reset(&mut self, s56: T, pairs: [T; 6], triples: [T; 4]) {
        (self.invariants[ALL], self.known) = (s56, 0);
        for (legs, pair) in [0b11, 0b101, 0b1001, 0b110, 0b1010, 0b1100]
            .into_iter()
            .zip(pairs)
        {
            self.invariants[legs] = pair;
        }
        for (missing, triple) in triples.into_iter().enumerate() {
            self.invariants[ALL ^ 1 << missing] = triple;
        }
    }

    /// The six invariants of the order in which the massive leg is followed by these legs.
    ///
    /// # Panics
    ///
    /// Here and below, `order` must be a permutation of 1, 2, 3 and 4.
    #[inline(always)]
    pub fn invariants(&self, order: [usize; 4]) -> [T; 6] {
        let [a, b, c, d, e, f] = planar(order);
        let s = &self.invariants;
        [s[a], s[b], s[c], s[d], s[e], s[f]]
    }

    /// The function that has this place in [`one_loop`](crate::one_loop()) of those invariants.
    #[inline(always)]
    pub fn one_loop(&mut self, order: [usize; 4], function: usize) -> Complex<T> {
        let place = place(function, &planar(order));
        if self.known >> place & 1 == 0 {
            self.compute(order, function, place);
        }
        self.values[place]
    }

    #[inline(never)]
    fn compute(&mut self, order: [usize; 4], function: usize, place: usize) {
        vectorized!(T, {
            self.values[place] = closed_form(function, &self.invariants(order));
        });
        self.known |= 1 << place;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::one_loop;

    #[test]
    fn what_is_shared_is_what_each_order_gives_alone() {
        let pairs @ [s12, s13, s14, s23, s24, s34] = [-1.31, 0.42, -2.17, -3.3, 11.9, -1.73];
        let triples = [
            s23 + s24 + s34,
            s13 + s14 + s34,
            s12 + s14 + s24,
            s12 + s13 + s23,
        ];
        let mut orders = Orders::<f64>::new(pairs.iter().sum(), pairs, triples);
        let all = (0..256).map(|n: usize| [0, 2, 4, 6].map(|shift| 1 + (n >> shift) % 4));
        for order in all.filter(|order| (1..=4).all(|leg| order.contains(&leg))) {
            let alone = one_loop(&orders.invariants(order));
            for (function, alone) in alone.into_iter().enumerate() {
                let shared = orders.one_loop(order, function);
                assert!((shared - alone).abs() < 1e-13, "{order:?}");
            }
        }
        assert_eq!(orders.known.count_ones(), 11 + 22 + 3);
    }
}
