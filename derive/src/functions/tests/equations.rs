//! The committed differential equations, at points and over a prime that the fit did not use.

use waj_numerics::prime::Prime;

use super::stored;
use crate::algebra::{Matrix, Number, Random};
use crate::functions::alphabet::{Alphabet, Sample};
use crate::functions::basis::offset;
use crate::functions::equations::reduced_matrices;
use crate::functions::{Loops, pure_basis};

/// The first `size` rows and columns of Σ Aₖ ∂ log Wₖ, with respect to each invariant.
fn connection(loops: Loops, size: usize, sample: &Sample) -> Vec<Matrix> {
    let (first, eps) = (offset(loops), sample.point.eps);
    let mut entries = stored::equations();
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

fn fresh_sample(random: &mut Random) -> Sample<'static> {
    Alphabet::planar().draw(Prime::nth(5), random)
}

/// The reduced derivatives, divided by ε, must be the stored matrices at any ε.
fn check_against_reduction(loops: Loops, most_lines: u32) {
    let size =
        pure_basis(loops).partition_point(|integral| integral.sector.count_ones() <= most_lines);
    let mut random = Random::new("fresh points");
    let samples = [(); 2].map(|()| fresh_sample(&mut random));
    let stored = Vec::from_iter(
        samples
            .iter()
            .flat_map(|sample| connection(loops, size, sample)),
    );
    assert!(reduced_matrices(loops, size, &samples).unwrap() == stored);
}

#[test]
fn one_loop_equations_are_eps_factorised() {
    check_against_reduction(Loops::One, 5);
}

#[test]
fn two_loop_equations_up_to_five_lines_are_eps_factorised() {
    check_against_reduction(Loops::Two, 5);
}

#[test]
#[ignore = "takes a minute"]
fn all_two_loop_equations_are_eps_factorised() {
    check_against_reduction(Loops::Two, 8);
}

/// dA = 0 holds for any dlog form, which leaves A ∧ A = 0.
#[test]
fn equations_are_integrable() {
    let sample = fresh_sample(&mut Random::new("integrability"));
    for loops in [Loops::One, Loops::Two] {
        let matrices = connection(loops, pure_basis(loops).len(), &sample);
        for (k, a) in matrices.iter().enumerate() {
            assert!(!a.is_zero());
            assert!(matrices[..k].iter().all(|b| a.mul(b) == b.mul(a)));
        }
    }
}
