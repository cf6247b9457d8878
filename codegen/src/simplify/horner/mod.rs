//! Multivariate Horner forms for all polynomials together.
//!
//! [`order`] searches for one order of the variables under which the polynomials' Horner forms share the most.
//! [`Scheme`] starts from those forms, and lets each sub-polynomial find a better [`Recipe`] of its own.

mod divisor;
mod order;
mod products;
mod recipe;
mod scheme;

pub use order::Order;
pub use recipe::Recipe;
pub use scheme::{Choices, Scheme};
