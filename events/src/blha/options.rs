//! The settings that hold for the subprocesses after them, until they are given again.

use waj_process::{SettingError, Term};

use super::line::plain;
use crate::input::number::{self, quoted};

/// What a subprocess is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amplitude {
    /// `Tree`.
    Tree,
    /// `ccTree`.
    ColourCorrelated,
    /// `scTree`.
    SpinCorrelated,
    /// `Loop`.
    Loop,
    /// `HardFunction`, which is not in the accord: the orders of the hard function through two loops.
    HardFunction,
}

/// The settings of a subprocess.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// What is computed.
    pub amplitude: Amplitude,
    /// Whether the loop is in dimensional reduction, and not in CDR or the 't Hooft-Veltman scheme.
    pub dimensional_reduction: bool,
    /// Whether the poles of the hard function are subtracted minimally, and not by Catani's operators.
    pub minimal_subtraction: bool,
    /// Whether the hard function has every term at two loops, and not only those of the best colour.
    pub full_colour: bool,
    /// Whether the colours of the beams are averaged, and not summed.
    pub colour_average: bool,
    /// The same for their helicities.
    pub helicity_average: bool,
    /// The digits that a result must reach, if the order says.
    pub target_digits: Option<f64>,
    /// Whether the Born has e = g_s = 1.
    pub couplings_stripped: bool,
    pub(super) alpha_s_power: u32,
    pub(super) alpha_power: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            amplitude: Amplitude::Loop,
            dimensional_reduction: false,
            minimal_subtraction: false,
            full_colour: false,
            colour_average: true,
            helicity_average: true,
            target_digits: None,
            couplings_stripped: false,
            alpha_s_power: 1,
            alpha_power: 3,
        }
    }
}

const AMPLITUDES: &[(&str, Amplitude)] = &[
    ("Tree", Amplitude::Tree),
    ("ccTree", Amplitude::ColourCorrelated),
    ("scTree", Amplitude::SpinCorrelated),
    ("Loop", Amplitude::Loop),
    ("HardFunction", Amplitude::HardFunction),
];

const REGULARISATIONS: &[(&str, bool)] = &[
    ("CDR", false),
    ("tHV", false),
    ("HV", false),
    ("DRED", true),
    ("FDH", true),
];

/// Whether colours and helicities are averaged. No two outgoing particles are alike, so symmetry factors are 1.
const AVERAGES: &[(&str, (bool, bool))] = &[
    ("CHsummed", (false, false)),
    ("CHaveraged", (true, true)),
    ("CHsummedSymm", (false, false)),
    ("CHaveragedSymm", (true, true)),
    ("Csummed Haveraged", (false, true)),
    ("Haveraged Csummed", (false, true)),
    ("Caveraged Hsummed", (true, false)),
    ("Hsummed Caveraged", (true, false)),
];

const SWITCH: &[(&str, bool)] = &[
    ("yes", true),
    ("no", false),
    ("true", true),
    ("false", false),
];

impl Options {
    /// Takes a setting, or gives `None` if the keyword, in its plain spelling, is not one.
    pub(super) fn set(&mut self, keyword: &str, value: &str) -> Option<Result<(), String>> {
        let one_of = |names: &[&str]| {
            let choices: Vec<_> = names.iter().map(|&name| (name, ())).collect();
            choose(value, &choices)
        };
        Some(match keyword {
            "amplitudetype" => amplitude(value).map(|amplitude| self.amplitude = amplitude),
            "irregularisation" => {
                choose(value, REGULARISATIONS).map(|dred| self.dimensional_reduction = dred)
            }
            "hardfunctionscheme" => choose(value, &[("catani", false), ("msbar", true)])
                .map(|msbar| self.minimal_subtraction = msbar),
            "hardfunctioncolour" => is_full(value).map(|full| self.full_colour = full),
            "matrixelementsquaretype" => choose(value, AVERAGES)
                .map(|both| (self.colour_average, self.helicity_average) = both),
            "colavginitial" => choose(value, SWITCH).map(|on| self.colour_average = on),
            "helavginitial" => choose(value, SWITCH).map(|on| self.helicity_average = on),
            "accuracytarget" | "precision" => digits(value).map(|n| self.target_digits = Some(n)),
            "operationmode" => {
                one_of(&["CouplingsStrippedOff"]).map(|()| self.couplings_stripped = true)
            }
            "alphaspower" => power(value).map(|power| self.alpha_s_power = power),
            "alphapower" => power(value).map(|power| self.alpha_power = power),
            // The rest choose nothing: each value that is accepted gives the same numbers.
            "interfaceversion" => one_of(&["BLHA1", "BLHA2"]),
            "model" => one_of(&["SM", "SMdiag", "SMnondiag", "SM_CKM"]),
            "correctiontype" | "successivemultiplicities" => one_of(&["QCD"]),
            "irsubtractionmethod" => one_of(&["None"]),
            "massiveparticlescheme" => one_of(&["OnShell", "MSbar"]),
            // What version 1 passes with each call. Any further value would be ignored.
            "parameters" => one_of(&["alpha_s"]),
            // How other providers look for unstable points, and what they print.
            "precisioncheck" | "njetswitchacc" | "njetprintstats" => Ok(()),
            "widthscheme" | "resonancetreatment" => one_of(&[
                "FixedWidth",
                "ComplexMass",
                "FixedWidthScheme",
                "ComplexMassScheme",
            ]),
            "subdividesubprocess"
            | "mcsymmetrizefinal"
            | "njetsymmetrizefinal"
            | "debugunstable" => choose(value, SWITCH).map(drop),
            _ => return None,
        })
    }
}

/// The meaning of the choice that `value` names.
pub(super) fn choose<T: Copy>(value: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let wanted = plain(value);
    let found = choices.iter().find(|(name, _)| plain(name) == wanted);
    found.map(|&(_, meaning)| meaning).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        format!(
            "{} is not provided, only {}",
            quoted(value),
            names.join(", ")
        )
    })
}

fn amplitude(value: &str) -> Result<Amplitude, String> {
    match choose(value, AMPLITUDES)? {
        Amplitude::HardFunction if !Term::TwoLoopNc2.is_compiled() => {
            Err("this build of waj has no two-loop terms".into())
        }
        amplitude => Ok(amplitude),
    }
}

fn is_full(colour: &str) -> Result<bool, String> {
    match choose(colour, &[("best", false), ("full", true)])? {
        true if !Term::TwoLoopNc0.is_compiled() => Err(SettingError::NoFullColour.to_string()),
        is_full => Ok(is_full),
    }
}

fn power(value: &str) -> Result<u32, String> {
    (value.parse()).map_err(|_| format!("{} is not a power of a coupling", quoted(value)))
}

fn digits(value: &str) -> Result<f64, String> {
    match number::parse(value)? {
        accuracy @ 1e-14..=1.0 => Ok((-accuracy.log10()).clamp(0.0, 14.0)),
        accuracy => Err(format!(
            "the accuracy must be between 1e-14 and 1, not {accuracy:?}"
        )),
    }
}
