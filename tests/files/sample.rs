//! Writes points and events, for the tests and for the benchmark of streams.

use std::fmt::Write;

use waj::{Channel, LhcPoints, Point};

pub const HEADER: &str = "<LesHouchesEvents version=\"3.0\">\n<init>\n\
    2212 2212 6800 6800 0 0 0 0 -4 1\n2.5 0.01 2.5 1\n</init>\n";
pub const FOOTER: &str = "</LesHouchesEvents>\n";

/// A line of an event.
#[derive(Clone, Copy)]
pub struct Particle {
    pub code: i32,
    pub status: i32,
    /// E, px, py, pz, with a positive energy.
    pub momentum: [f64; 4],
    pub mass: f64,
}

/// The massless particles of the first generation, in the order of a point's rows.
pub fn particles(point: &Point, channel: Channel) -> [Particle; 6] {
    let [first, second, jet] = channel.partons();
    let (lepton, antilepton) = if channel.w_charge() > 0 {
        (12, -11)
    } else {
        (11, -12)
    };
    let codes = [22, first, jet, second, lepton, antilepton];
    std::array::from_fn(|row| {
        let sign = point.momenta()[row][0].signum();
        let momentum = point.momenta()[row].map(|component| sign * component);
        Particle {
            code: codes[row],
            status: sign as i32,
            momentum,
            mass: 0.0,
        }
    })
}

/// An event of weight 2.5, with its momenta rounded to so many digits.
pub fn event(particles: &[Particle], digits: usize) -> String {
    let mut text = format!("<event>\n{} 1 2.5 91.188 0.0075 0.118\n", particles.len());
    for &Particle {
        code,
        status,
        momentum: [e, x, y, z],
        mass,
    } in particles
    {
        write!(text, "{code:>8} {status:>2}    0    0    0    0").unwrap();
        for number in [x, y, z, e, mass] {
            write!(text, " {number:+.*e}", digits - 1).unwrap();
        }
        text += " 0.0000e+00 9.0000e+00\n";
    }
    text + "</event>\n"
}

/// Endless LHC-like events to ten digits, in each channel in turn.
pub fn events(seed: u64) -> impl Iterator<Item = String> {
    let channels = Channel::ALL.into_iter().cycle();
    LhcPoints::new(seed)
        .zip(channels)
        .map(|(point, channel)| event(&particles(&point, channel), 10))
}
