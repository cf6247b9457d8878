//! The one-loop integrals through weight two, against their known closed forms.

use crate::family::invariant_between;
use crate::functions::{Loops, Polynomial, PureIntegral, Symbol, expansions, pure_basis};

/// The ratios r of the functions `f[2,1]` to `f[2,6]`, which are Li₂(1 − r), as positions among the invariants.
const RATIOS: [[usize; 2]; 6] = [[3, 1], [4, 1], [0, 1], [2, 5], [3, 5], [0, 5]];

fn log(k: usize) -> Polynomial {
    Symbol::function(1, k + 1).into()
}

fn times(number: &str, polynomial: Polynomial) -> Polynomial {
    super::parse(number) * polynomial
}

/// Li₂(1 − s_top/s_bottom).
fn dilog(top: usize, bottom: usize) -> Polynomial {
    match RATIOS.iter().position(|&ratio| ratio == [top, bottom]) {
        Some(i) => Symbol::function(2, i + 1).into(),
        None => -dilog(bottom, top) - times("1/2", (log(top) - log(bottom)).pow(2)),
    }
}

/// The weights 0 to 2 of a one-loop integral.
fn closed_form(integral: &PureIntegral) -> [Polynomial; 3] {
    let mut sum: [Polynomial; 3] = Default::default();
    // Adds `number` × e^(εγ) Γ(1+ε) Γ(1−ε)²/Γ(1−2ε) × exp(−ε `log`).
    let mut add_power = |number: &str, log: Polynomial| {
        let second = times("1/2", log.pow(2)) - super::parse("Pi^2/12");
        for (total, term) in sum.iter_mut().zip([Polynomial::constant(1), -log, second]) {
            *total = std::mem::take(total) + times(number, term);
        }
    };
    let points: Vec<usize> = (0..5).filter(|i| integral.sector >> i & 1 == 1).collect();
    let scale = |i, j| invariant_between(i, j).expect("the points are not neighbours");
    let finite = match points[..] {
        [i, j] => {
            add_power("1", log(scale(i, j)));
            Polynomial::default()
        }
        [_, _, _] => Symbol::function(2, 8).into(),
        [i, j, k, l] => {
            let (s, t) = (scale(i, k), scale(j, l));
            let legs = [(i, j), (j, k), (k, l), (l, i)].map(|(a, b)| invariant_between(a, b));
            let masses: Vec<usize> = legs.into_iter().flatten().collect();
            add_power("2", log(s));
            add_power("2", log(t));
            masses.iter().for_each(|&mass| add_power("-2", log(mass)));
            let both = |mass| dilog(mass, s) + dilog(mass, t);
            let dilogs = match masses[..] {
                [mass] => both(mass) + super::parse("Pi^2/6"),
                [0, 3] => both(0) + both(3) - Symbol::function(2, 7).into(),
                _ => {
                    // Two neighbouring masses. Their sum is s23 or s14, and the other channel is s134 or s234.
                    let (joint, other) = if s == 1 || s == 5 { (t, s) } else { (s, t) };
                    add_power("1", log(masses[0]) + log(masses[1]) - log(joint));
                    dilog(masses[0], other) + dilog(masses[1], other)
                }
            };
            times("-2", dilogs) - (log(s) - log(t)).pow(2)
        }
        _ => Polynomial::default(),
    };
    sum[2] = std::mem::take(&mut sum[2]) + finite;
    sum
}

#[test]
fn one_loop_integrals_have_their_closed_forms() {
    for (integral, expansion) in pure_basis(Loops::One).iter().zip(expansions(Loops::One)) {
        assert_eq!(expansion[..3], closed_form(integral), "{}", integral.name());
    }
}
