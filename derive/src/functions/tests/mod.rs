//! Checks of the committed files.

mod equations;
mod one_loop;
mod values;

use super::basis::{arc, exchanged, integrals};
use super::committed::BOUNDARY;
use super::{
    Loops, Polynomial, PureIntegral, Symbol, expansions, files, pure_basis, root_of, stored,
    symbol, weight_of,
};

const ALPHABET: &str = include_str!("../../../../expressions/functions/alphabet.m");
const BASIS: &str = include_str!("../../../../expressions/functions/basis.m");

fn parse(text: &str) -> Polynomial {
    super::formula::formula(text, &symbol::meaning)
}

fn all_expansions() -> impl Iterator<Item = &'static [Polynomial; 5]> {
    [Loops::One, Loops::Two].into_iter().flat_map(expansions)
}

#[test]
fn families_have_their_published_sizes() {
    assert_eq!(pure_basis(Loops::One).len(), 13);
    for (first, size) in [(0, 74), (3, 74), (4, 75), (1, 86), (2, 86)] {
        let last = (first + 3) % 5;
        let top = arc(first, last) | arc(last, first) << 5 | 1 << 10;
        let inside = |i: &PureIntegral| i.sector & !top == 0 || exchanged(i.sector) & !top == 0;
        assert_eq!(
            pure_basis(Loops::Two).iter().filter(|i| inside(i)).count(),
            size
        );
        let mut rows = stored::equations()
            .into_iter()
            .filter(|entry| entry.row >= 13 && inside(integrals()[entry.row]));
        assert!(
            rows.all(|entry| inside(integrals()[entry.column])),
            "a family's equations must close"
        );
    }
}

#[test]
fn monomials_have_the_weight_and_the_root_of_their_integral() {
    for (integral, expansion) in integrals().iter().zip(all_expansions()) {
        for (weight, polynomial) in expansion.iter().enumerate() {
            for (monomial, _) in polynomial.terms() {
                assert_eq!(
                    (weight_of(monomial), root_of(monomial)),
                    (weight, integral.root()),
                    "{}",
                    integral.name()
                );
            }
            assert_eq!(&parse(&polynomial.to_string()), polynomial);
        }
    }
}

#[test]
fn functions_are_the_integrals_that_define_them() {
    let expansions = Vec::from_iter(all_expansions());
    let triangle = (&Symbol::function(2, 8), &6);
    for (&symbol, &integral) in stored::definitions().iter().chain([triangle]) {
        assert_eq!(expansions[integral][symbol.weight()], symbol.into());
    }
}

#[test]
fn committed_alphabet_and_basis_are_fresh() {
    assert!(files::alphabet_file() == ALPHABET && files::basis_file() == BASIS);
}

#[test]
#[ignore = "takes a few minutes"]
fn derivation_remakes_the_committed_files() {
    let committed = [
        ALPHABET,
        BASIS,
        super::committed::EQUATIONS,
        super::committed::MASTERS,
        super::committed::FUNCTIONS,
        BOUNDARY,
    ];
    for ((name, text), committed) in super::derive(|_| ()).unwrap().into_iter().zip(committed) {
        assert!(text == committed, "{name} differs");
    }
}
