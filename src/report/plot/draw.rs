//! Lays a plot out and draws it with Plotters.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Scale, extent};
use super::palette::{FAINT, GRID, INK, MUTED, SHADE};
use super::{Cells, Plot};
use crate::report::text::{escaped, printable};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Plotters rounds to whole units, so there are two to a pixel. All lengths here are in units.
const UNITS: i32 = 2;
const FONT: &str = "system-ui,Helvetica,Arial,sans-serif";
/// The width of an average character, and the height of a line of text.
const CHARACTER: i32 = 13;
const TEXT_LINE: i32 = 30;
const MARGIN: i32 = 16;
const COLOUR_BAR: i32 = 44;
const LONGEST_TEXT: usize = 120;

pub(super) fn svg(plot: &Plot) -> String {
    let width = plot.size.0 as i32 * UNITS;
    let plots = [plot].into_iter().chain(&plot.below);
    let panels: Vec<Panel<'_>> = plots.map(|plot| Panel::new(plot, width)).collect();
    let height: i32 = panels.iter().map(|panel| panel.height).sum();
    let widest = |side: fn(&Panel<'_>) -> i32| panels.iter().map(side).max().unwrap_or(0);
    let sides = (widest(|panel| panel.left()), widest(|panel| panel.right()));

    let (mut drawn, mut cells) = (String::new(), String::new());
    let backend = SVGBackend::with_string(&mut drawn, (width as u32, height as u32));
    let mut rest = backend.into_drawing_area();
    for panel in &panels {
        let area;
        (area, rest) = rest.split_vertically(panel.height);
        let svg = panel.draw(&area, sides);
        cells += &svg.expect("drawing into a string cannot fail");
    }
    drop(rest);

    let inner = drawn.split_once('\n').map_or("", |(_root, inner)| inner);
    let inner = inner.trim_end().trim_end_matches("</svg>");
    let name = format!("{} {} {}", plot.title, plot.y.label, plot.x.label);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" \
         viewBox=\"0 0 {width} {height}\" stroke-linejoin=\"round\" role=\"img\" aria-label=\"{}\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{inner}{cells}</svg>\n",
        width / UNITS,
        height / UNITS,
        escaped(name.trim(), LONGEST_TEXT),
    )
}

fn font(colour: &RGBColor, across: HPos) -> TextStyle<'static> {
    let font = (FONT, 29).into_font();
    font.color(colour).pos(Pos::new(across, VPos::Center))
}

fn upright(style: TextStyle<'_>) -> TextStyle<'_> {
    style.transform(FontTransform::Rotate270)
}

/// The room for an axis's label, if it has one.
fn label_room(label: &str) -> i32 {
    i32::from(!label.is_empty()) * (TEXT_LINE + 10)
}

fn tick_room(scale: &Scale) -> i32 {
    scale.longest_tick() as i32 * CHARACTER + 24
}

/// One plot with its scales settled.
struct Panel<'a> {
    plot: &'a Plot,
    height: i32,
    x: Scale,
    y: Scale,
    bar: Option<(&'a str, Scale)>,
    /// Whether the names along the bottom are too long to lie flat.
    turned: bool,
}

impl<'a> Panel<'a> {
    fn new(plot: &'a Plot, width: i32) -> Self {
        let height = plot.size.1 as i32 * UNITS;
        let fitting = |room: i32, each: i32| (room / each).max(1) as usize;
        let points = || plot.lines.iter().flat_map(|line| &line.points);
        let Range { start, end } = extent(points().map(|&(_, y)| y));
        let padding = 0.04 * (end - start);
        let heights = if start == 0.0 { 0.0 } else { start - padding }..end + padding;

        let y_within = |room| {
            let (numbers, names) = (fitting(room, 60), fitting(room, TEXT_LINE - 4));
            plot.y.scale(heights.clone(), numbers, names)
        };
        let bar = plot.cells.as_ref().and_then(|cells| {
            let axis = cells.bar.as_ref()?;
            Some((axis.label.as_str(), axis.scale(cells.extent(), 7, 0)))
        });
        let rough_y = y_within(height);
        let room = width - tick_room(&rough_y) - 4 * COLOUR_BAR;
        let x_within = |names| {
            let data = extent(points().map(|&(x, _)| x));
            // Numbers go by the width alone, so that stacked plots get the same ones.
            plot.x.scale(data, fitting(width, 160), names)
        };
        let dense = x_within(fitting(room, TEXT_LINE));
        let flat = fitting(room, tick_room(&dense));
        let turned =
            !plot.x.names.is_empty() && dense.longest_tick() > 5 && dense.ticks.len() > flat;
        let mut panel = Self {
            plot,
            height,
            x: if turned { dense } else { x_within(flat) },
            y: rough_y,
            bar,
            turned,
        };
        panel.y = y_within(height - panel.top() - panel.bottom());
        panel
    }

    fn left(&self) -> i32 {
        MARGIN + label_room(&self.plot.y.label) + tick_room(&self.y)
    }

    fn right(&self) -> i32 {
        let bar =
            |(label, scale): &(&str, Scale)| COLOUR_BAR + tick_room(scale) + label_room(label);
        MARGIN + self.bar.as_ref().map_or(2 * CHARACTER, bar)
    }

    fn top(&self) -> i32 {
        let has_heading = !self.plot.title.is_empty() || !self.plot.key.is_empty();
        MARGIN + if has_heading { TEXT_LINE + 14 } else { 8 }
    }

    fn bottom(&self) -> i32 {
        let ticks =
            if self.turned { tick_room(&self.x).min(self.height / 2) } else { TEXT_LINE + 14 };
        MARGIN + ticks + label_room(&self.plot.x.label)
    }

    /// Draws all but the cells, and gives those as SVG.
    fn draw(&self, area: &Area<'_>, (left, right): (i32, i32)) -> Drawn<String> {
        let plot = self.plot;
        let mut chart = ChartBuilder::on(area)
            .margin_top(self.top())
            .margin_right(right)
            .y_label_area_size(left)
            .x_label_area_size(self.bottom())
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        let (all_x, all_y) = (&self.x.range, &self.y.range);
        let columns = plot.x.shaded.iter().map(|x| (x, all_y));
        let shaded = columns.chain(plot.y.shaded.iter().map(|y| (all_x, y)));
        chart
            .draw_series(shaded.map(|(x, y)| {
                Rectangle::new([(x.start, y.start), (x.end, y.end)], SHADE.filled())
            }))?;

        let flat_tick = |value: &f64| match self.turned {
            true => String::new(),
            false => self.x.format_ext(value),
        };
        let mut mesh = chart.configure_mesh();
        if plot.cells.is_some() {
            mesh.disable_mesh();
        }
        mesh.bold_line_style(GRID.stroke_width(2))
            .axis_style(if self.bar.is_some() { WHITE } else { FAINT }.stroke_width(2))
            .set_all_tick_mark_size(7)
            .label_style(font(&MUTED, HPos::Center))
            .x_label_formatter(&flat_tick)
            .draw()?;

        let (base_x, base_y) = area.get_base_pixel();
        let locate = |point: &(f64, f64)| {
            let (x, y) = chart.backend_coord(point);
            (x - base_x, y - base_y)
        };
        for line in &plot.lines {
            let style =
                line.colour.stroke_width(if [FAINT, MUTED].contains(&line.colour) { 2 } else { 3 });
            for stretch in line.stretches(locate) {
                area.draw(&PathElement::new(stretch, style))?;
            }
        }
        let floor = self.height - self.bottom();
        for (place, name) in self.x.ticks.iter().filter(|_| self.turned) {
            let (x, _) = locate(&(*place, all_y.start));
            area.draw_text(name, &upright(font(&MUTED, HPos::Right)), (x, floor + 14))?;
        }

        let pixels = chart.plotting_area().get_pixel_range();
        self.draw_texts(area, pixels.0.clone())?;
        let bar = self.bar.as_ref().map(|(_, scale)| scale);
        let cells = plot.cells.iter().map(|cells| cells.to_svg(pixels.clone(), bar));
        Ok(cells.collect::<String>() + &self.draw_bar(area, pixels.0.end, pixels.1.clone())?)
    }

    /// The title, the legend and the labels of the axes.
    fn draw_texts(&self, area: &Area<'_>, across: Range<i32>) -> Drawn<()> {
        let plot = self.plot;
        let write = |text: &str, style: TextStyle<'_>, at| match text {
            "" => Ok(()),
            _ => area.draw_text(&printable(text, LONGEST_TEXT), &style, at),
        };
        let edge = MARGIN + TEXT_LINE / 2;
        let centred = font(&INK, HPos::Center);
        let centre = across.start.midpoint(across.end);
        write(&plot.x.label, centred.clone(), (centre, self.height - edge))?;
        let beside_ticks = across.start - tick_room(&self.y) - TEXT_LINE + 5;
        write(&plot.y.label, upright(centred), (beside_ticks, self.middle()))?;
        let bold = (FONT, 33, FontStyle::Bold).into_font().color(&INK);
        let heading = bold.pos(Pos::new(HPos::Left, VPos::Center));
        let title = printable(&plot.title, (across.len() / 18).max(20));
        write(&title, heading, (across.start, edge))?;

        // The legend shares the title's line, and gives way to it.
        let taken = across.start + title.chars().count() as i32 * 17;
        let entry_width = |name: &str| name.chars().count() as i32 * CHARACTER + 64;
        let (mut entries, mut x) = (Vec::new(), across.end);
        for (name, colour) in &plot.key {
            let name = printable(name, 30);
            if x - entry_width(&name) < taken {
                break;
            }
            x -= entry_width(&name);
            entries.push((name, colour));
        }
        for (name, colour) in entries {
            let swatch = [(x + 24, edge - 4), (x + 50, edge + 4)];
            area.draw(&Rectangle::new(swatch, colour.filled()))?;
            write(&name, font(&MUTED, HPos::Left), (x + 60, edge))?;
            x += entry_width(&name);
        }
        Ok(())
    }

    /// Draws the numbers of the colour bar, and gives its colours as SVG.
    fn draw_bar(&self, area: &Area<'_>, left: i32, down: Range<i32>) -> Drawn<String> {
        let Some((label, scale)) = &self.bar else {
            return Ok(String::new());
        };
        let right = left + COLOUR_BAR;
        for (value, text) in &scale.ticks {
            let y = scale.map(value, (self.height - self.bottom(), self.top()));
            area.draw_text(text, &font(&MUTED, HPos::Left), (right + 10, y))?;
        }
        let at = (right + tick_room(scale) + TEXT_LINE / 2, self.middle());
        let style = upright(font(&INK, HPos::Center));
        area.draw_text(&printable(label, LONGEST_TEXT), &style, at)?;
        Ok(Cells::strip(scale).to_svg((right - 24..right, down), Some(scale)))
    }

    fn middle(&self) -> i32 {
        self.top().midpoint(self.height - self.bottom())
    }
}
