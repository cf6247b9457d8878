//! What stands for the non-planar functions in a build without the feature `full-colour`. No plan has them there.

use waj_numerics::{Backend, Complex};

use super::{Task, Width};

#[derive(Default)]
pub(super) struct NonPlanar;

impl NonPlanar {
    pub fn clear(&mut self) {}

    pub fn complete(&mut self, _: &[Task<'_>], _: Width, _: Backend) {}

    pub fn errors(&self, _: &Task<'_>, _: Width) -> impl Iterator<Item = [f64; 2]> {
        std::iter::empty()
    }

    pub fn load<T>(&self, _: (&[Task<'_>], Width), _: &T, _: &mut Vec<Complex<T>>) {}
}

pub(super) fn place_of_root(root: u8) -> usize {
    root.into()
}
