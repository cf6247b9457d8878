//! Tests of the pentagon functions through the crate's public interface.

mod one_loop;
