//! What the constants of `waj.h` stand for. A constant is a place in one of these lists, so the
//! lists may grow at the end and must not otherwise change.

use std::ffi::{CStr, c_int};

use waj::{Channel, Colour, Helicity, Precision, Scheme, Term};

use crate::status::Error;

pub const MAX_RESULTS: usize = 4_000_000;

pub const CHANNELS: Constants<Channel> = Constants("channel", &Channel::ALL);

pub const CHANNEL_NAMES: Constants<&CStr> = Constants(
    "channel",
    &[
        c"u_dbar", c"dbar_u", c"u_g", c"g_u", c"dbar_g", c"g_dbar", c"d_ubar", c"ubar_d", c"d_g",
        c"g_d", c"ubar_g", c"g_ubar",
    ],
);

pub const TERMS: Constants<Term> = Constants("term", Colour::Full.terms());

pub const COLOURS: Constants<Colour> =
    Constants("colour", &[Colour::Leading, Colour::Best, Colour::Full]);

pub const HELICITIES: Constants<Helicity> = Constants("helicity", &Helicity::ALL);

pub const PRECISIONS: Constants<Precision> = Constants(
    "precision",
    &[
        Precision::Auto,
        Precision::Double,
        Precision::DoubleDouble,
        Precision::QuadDouble,
    ],
);

pub const SCHEMES: Constants<Scheme> = Constants("scheme", &[Scheme::Catani, Scheme::MsBar]);

pub const ORDERS: Constants<Order> = Constants(
    "order",
    &[Order::Born, Order::Nlo, Order::Nnlo, Order::OneLoopSquared],
);

/// A part of the hard function.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Born,
    Nlo,
    Nnlo,
    OneLoopSquared,
}

/// What a family of constants is called, and the meaning of each.
pub struct Constants<T: 'static>(&'static str, &'static [T]);

impl<T: Copy + PartialEq> Constants<T> {
    pub fn get(&self, constant: c_int) -> Result<T, Error> {
        let Self(family, meanings) = self;
        let meaning = usize::try_from(constant)
            .ok()
            .and_then(|place| meanings.get(place));
        meaning.copied().ok_or_else(|| {
            let last = meanings.len() - 1;
            Error::bad_argument(format_args!(
                "the {family} must be from 0 to {last}, not {constant}"
            ))
        })
    }

    pub fn constant_of(&self, meaning: T) -> c_int {
        let found = (0..).zip(self.1).find(|&(_, &known)| known == meaning);
        found.expect("the header has a constant for every value").0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lists_follow_the_library() {
        let names: Vec<_> = CHANNEL_NAMES
            .1
            .iter()
            .map(|name| name.to_str().unwrap())
            .collect();
        assert_eq!(names, Channel::ALL.map(Channel::name));
    }
}
