//! Logarithms, dilogarithms and zeta values in fixed point, from their series.

use super::fixed::{PLACES, Real};

/// Liₙ(x) for x from 0 to somewhat below 1.
fn polylog(n: u32, x: Real) -> Real {
    let powers = std::iter::successors(Some(x), |&power| Some(power * x));
    let terms = powers
        .take_while(|power| !power.is_within(Real::unit_in_place(PLACES - 8)))
        .zip(1_i64..);
    terms.fold(Real::ZERO, |sum, (power, k)| {
        sum + power / Real::int(k.pow(n))
    })
}

/// The logarithm of a positive number.
pub(super) fn log(r: Real) -> Real {
    if (Real::ONE - r).is_negative() {
        -log(Real::ONE / r)
    } else {
        -polylog(1, Real::ONE - r)
    }
}

/// Li₂(1 − r) for positive r.
pub(super) fn dilog_of_complement(r: Real) -> Real {
    if (Real::ONE - r).is_negative() {
        -dilog_of_complement(Real::ONE / r) - log(r) * log(r) / Real::int(2)
    } else {
        polylog(2, Real::ONE - r)
    }
}

/// π², from the value of Li₂(½).
pub(crate) fn pi_squared() -> Real {
    let half = Real::ratio(1, 2);
    polylog(2, half).times(12) + (log(half) * log(half)).times(6)
}

/// ζ(3), from the value of Li₃(½).
pub(crate) fn zeta3() -> Real {
    let (half, log2) = (Real::ratio(1, 2), log(Real::int(2)));
    (polylog(3, half).times(24) + (pi_squared() * log2).times(2) - (log2 * log2 * log2).times(4))
        / Real::int(21)
}

/// ζ(5), from the alternating series. Each averaging of its partial sums gains a binary place.
pub(super) fn zeta5() -> Real {
    let partial = |sum: &mut Real, n: i64| {
        *sum = *sum + Real::ratio(2 * (n % 2) - 1, n.pow(5));
        Some(*sum)
    };
    let mut sums = Vec::from_iter((1..=PLACES as i64).scan(Real::ZERO, partial));
    let half = Real::ratio(1, 2);
    while sums.len() > 1 {
        sums = sums
            .windows(2)
            .map(|pair| (pair[0] + pair[1]) * half)
            .collect();
    }
    sums[0] * Real::ratio(16, 15)
}

/// The cosine of an angle up to π.
pub(super) fn cos(angle: Real) -> Real {
    (1..50).rev().fold(Real::ONE, |tail, k| {
        Real::ONE - tail * angle * angle / Real::int(2 * k * (2 * k - 1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are GiNaC's.
    #[test]
    fn series_give_known_values() {
        let pi = pi_squared().sqrt();
        for (value, known) in [
            (
                pi,
                "3.14159265358979323846264338327950288419716939937510582097494459230781640628620899",
            ),
            (
                zeta3(),
                "1.20205690315959428539973816151144999076498629234049888179227155534183820578631309",
            ),
            (
                log(Real::int(13)),
                "2.56494935746153673605348744156531860480526794476020711641904551066346466732441017",
            ),
            (
                dilog_of_complement(Real::ratio(7, 2)),
                "-1.69889584199501417304809128401530309625525658015158231242326405368457519725789945",
            ),
            (cos(pi), "-1"),
        ] {
            assert!(
                (value - Real::from_decimal(known)).is_within(Real::unit_in_place(260)),
                "{known}"
            );
        }
    }
}
