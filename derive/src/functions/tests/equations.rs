//! The committed differential equations, at points and over a prime that the fit did not use.

use waj_numerics::prime::Prime;

use super::stored_equations;
use crate::algebra::{Matrix, Random};
use crate::functions::basis::offset;
use crate::functions::equations::{Sample, reduced_matrices};
use crate::functions::number::Number;
use crate::functions::{Loops, pure_basis};

/// Σ Aₖ ∂ log Wₖ with respect to each invariant.
fn connection(loops: Loops, sample: &Sample) -> Vec<Matrix> {
    let (first, size, eps) = (offset(loops), pure_basis(loops).len(), sample.point.eps);
    let mut entries = stored_equations();
    entries.retain(|entry| (first..first + size).contains(&entry.row));
    let along = |direction| {
        let (dlogs, mut matrix) = (
            sample.dlogs(direction),
            Matrix::zeros(eps.prime(), size, size),
        );
        for entry in &entries {
            let (i, j) = (entry.row - first, entry.column - first);
            matrix.set(
                i,
                j,
                matrix.get(i, j) + eps.rational(&entry.coefficient) * dlogs[entry.letter],
            );
        }
        matrix
    };
    (0..6).map(along).collect()
}

fn fresh_sample(random: &mut Random) -> Sample {
    Sample::draw(Prime::nth(5), random)
}

/// The reduced derivatives, divided by ε, must be the stored matrices at any ε.
fn check_against_reduction(loops: Loops) {
    let mut random = Random::new("fresh points");
    let samples = [(); 2].map(|()| fresh_sample(&mut random));
    let stored = Vec::from_iter(samples.iter().flat_map(|sample| connection(loops, sample)));
    assert!(reduced_matrices(loops, &samples).unwrap() == stored);
}

#[test]
fn one_loop_equations_are_eps_factorised() {
    check_against_reduction(Loops::One);
}

#[test]
#[ignore = "takes a minute"]
fn two_loop_equations_are_eps_factorised() {
    check_against_reduction(Loops::Two);
}

/// dA = 0 holds for any dlog form, which leaves A ∧ A = 0.
#[test]
fn equations_are_integrable() {
    let sample = fresh_sample(&mut Random::new("integrability"));
    for loops in [Loops::One, Loops::Two] {
        let matrices = connection(loops, &sample);
        for (k, a) in matrices.iter().enumerate() {
            assert!(!a.is_zero());
            assert!(matrices[..k].iter().all(|b| a.mul(b) == b.mul(a)));
        }
    }
}
