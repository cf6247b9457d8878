use super::basis::{arc, exchanged};
use super::*;

#[test]
fn families_have_their_published_sizes() {
    assert_eq!(pure_basis(Loops::One).len(), 13);
    for (first, size) in [(0, 74), (4, 75), (1, 86), (2, 86), (3, 74)] {
        let last = (first + 3) % 5;
        let top = arc(first, last) | arc(last, first) << 5 | 1 << 10;
        let inside = |i: &&PureIntegral| i.sector & !top == 0 || exchanged(i.sector) & !top == 0;
        assert_eq!(pure_basis(Loops::Two).iter().filter(inside).count(), size);
    }
}
