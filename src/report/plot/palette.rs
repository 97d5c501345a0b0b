//! The colours of every plot. Neighbouring ones differ for colour-blind readers too.

use plotters::style::RGBColor;

pub(in crate::report) const BLUE: RGBColor = RGBColor(28, 92, 168);
pub(in crate::report) const ORANGE: RGBColor = RGBColor(222, 110, 30);
/// For context behind the lines that matter, and drawn thinner.
pub(in crate::report) const FAINT: RGBColor = RGBColor(176, 186, 198);
pub(super) const INK: RGBColor = RGBColor(36, 44, 56);
pub(super) const MUTED: RGBColor = RGBColor(92, 102, 116);
pub(super) const GRID: RGBColor = RGBColor(230, 234, 239);
pub(super) const SHADE: RGBColor = RGBColor(240, 244, 249);
pub(super) const UNDEFINED: RGBColor = RGBColor(205, 205, 205);

pub(super) const SERIES: [RGBColor; 6] =
    [BLUE, ORANGE, RGBColor(20, 148, 120), RGBColor(170, 76, 160), RGBColor(96, 176, 224), INK];

/// From the most negative through zero, which is nearly white, to the most positive.
const RAMP: [[f64; 3]; 9] = [
    [110.0, 36.0, 8.0],
    [186.0, 78.0, 18.0],
    [234.0, 142.0, 62.0],
    [250.0, 204.0, 152.0],
    [250.0, 251.0, 250.0],
    [168.0, 216.0, 222.0],
    [72.0, 158.0, 200.0],
    [30.0, 88.0, 164.0],
    [14.0, 28.0, 84.0],
];

/// The colour of a strength from −1 to 1.
pub(super) fn graded(strength: f64) -> RGBColor {
    let place = (strength.clamp(-1.0, 1.0) + 1.0) / 2.0 * (RAMP.len() - 1) as f64;
    let stop = (place as usize).min(RAMP.len() - 2);
    let mix = |channel: usize| {
        let (from, to) = (RAMP[stop][channel], RAMP[stop + 1][channel]);
        (from + (to - from) * (place - stop as f64)).round() as u8
    };
    RGBColor(mix(0), mix(1), mix(2))
}
