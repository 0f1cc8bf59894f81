//! `--flamegraph`: a profile's tree of calls, drawn as an SVG with no scripts.
//!
//! Each procedure is a bar on top of its caller, as wide as its share of the steps. Pointing at a bar shows its
//! figures.

use alloc::{format, string::String, vec, vec::Vec};

use super::profile::{Procedure, Profile, grouped, share};
use super::step::printable;

/// In pixels.
const WIDTH: f64 = 1200.0;
const MARGIN: f64 = 10.0;
const HEADING_HEIGHT: f64 = 40.0;
const BAR_HEIGHT: f64 = 20.0;
const CHAR_WIDTH: f64 = 7.3;
const PADDING: f64 = 4.0;
const THINNEST_BAR: f64 = 0.2;

const LONGEST_TITLE: usize = 100;

struct Bar<'a> {
    procedure: &'a Procedure,
    depth: u32,
    /// In steps.
    start: u64,
    total: u64,
}

/// `title` names the program.
pub fn draw(profile: &Profile, title: &str) -> String {
    let mut bars = lay_out(profile);
    let all = bars[0].total;
    let pixels = |steps: u64| steps as f64 / all.max(1) as f64 * (WIDTH - 2.0 * MARGIN);
    bars.retain(|bar| pixels(bar.total) >= THINNEST_BAR);
    let levels = bars.iter().map(|bar| bar.depth + 1).max().unwrap_or(0);
    let height = HEADING_HEIGHT + f64::from(levels) * BAR_HEIGHT + MARGIN;

    let (title, middle) = (escaped(&printable(title, LONGEST_TITLE)), WIDTH / 2.0);
    let mut svg = format!(
        r##"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="monospace" font-size="12">
<style>g:hover rect {{ stroke: black }}</style>
<rect width="100%" height="100%" fill="#fdfcf8"/>
<text x="{middle}" y="25" font-size="15" text-anchor="middle">{title}: {} steps</text>
"##,
        grouped(all)
    );
    for Bar { procedure, depth, start, total } in bars {
        let (x, width) = (MARGIN + pixels(start), pixels(total));
        let y = height - MARGIN - f64::from(depth + 1) * BAR_HEIGHT;
        let place = if procedure.place.is_empty() { "".into() } else { format!(" ({})", procedure.place) };
        let figures = format!("{}{place}: {} steps, {}", procedure.name, grouped(total), share(total, all));
        svg += &format!(
            r#"<g><title>{}</title><rect x="{x:.2}" y="{y}" width="{width:.2}" height="{}" rx="2" fill="{}"/>"#,
            escaped(&figures),
            BAR_HEIGHT - 1.0,
            colour(procedure),
        );
        if let Some(label) = fitted(&procedure.name, width) {
            svg += &format!(r#"<text x="{:.2}" y="{}">{}</text>"#, x + PADDING, y + 14.0, escaped(&label));
        }
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

/// The root comes first. The callees of one caller lie in the order of their first calls.
fn lay_out(profile: &Profile) -> Vec<Bar<'_>> {
    let parents: Vec<usize> = profile.paths().map(|(node, _)| node.parent as usize).collect();
    let mut bars: Vec<Bar> = profile
        .paths()
        .map(|(node, procedure)| Bar { procedure, depth: node.depth, start: 0, total: node.steps })
        .collect();
    for (index, &parent) in parents.iter().enumerate().skip(1).rev() {
        bars[parent].total += bars[index].total;
    }
    let mut covered = vec![0; bars.len()];
    for (index, &parent) in parents.iter().enumerate().skip(1) {
        bars[index].start = bars[parent].start + covered[parent];
        covered[parent] += bars[index].total;
    }
    bars
}

/// As much of a name as a bar has room for.
fn fitted(name: &str, width: f64) -> Option<String> {
    let room = ((width - 2.0 * PADDING) / CHAR_WIDTH) as usize;
    if name.chars().count() <= room {
        return Some(name.into());
    }
    (room >= 3).then(|| name.chars().take(room - 1).chain(['…']).collect())
}

/// Warm for the program and cool for the library, in a shade that the name decides.
fn colour(procedure: &Procedure) -> String {
    let hash =
        procedure.name.bytes().fold(0_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x9e37_79b1));
    let [a, b, ..] = hash.to_be_bytes();
    match procedure.is_in_library() {
        true => format!("rgb({},{},240)", 140 + a / 8, 190 + b / 8),
        false => format!("rgb(250,{},{})", 130 + a / 3, 70 + b / 5),
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
