//! The expansions of the pure integrals.

use std::sync::LazyLock;

use super::{Loops, Polynomial, Root, Symbol, one_loop, pure_basis};

/// For each of [`pure_basis`], its coefficients of ε⁰ to ε⁴.
///
/// # Panics
///
/// At two loops, which are not derived yet. At one loop, weights three and four are not either, and are left zero.
pub fn expansions(loops: Loops) -> &'static [[Polynomial; 5]] {
    static ONE: LazyLock<Vec<[Polynomial; 5]>> = LazyLock::new(|| {
        let pad =
            |[a, b, c]: [Polynomial; 3]| [a, b, c, Polynomial::default(), Polynomial::default()];
        pure_basis(Loops::One)
            .iter()
            .map(one_loop::closed_form)
            .map(pad)
            .collect()
    });
    assert_eq!(
        loops,
        Loops::One,
        "the two-loop expansions are not derived yet"
    );
    &ONE
}

pub(super) fn root(symbol: Symbol) -> Root {
    panic!("{symbol} is not derived yet")
}
