//! A raster that fills as firings stream past, in a fixed amount of memory.

use std::ops::Range;

use super::plot::{BLUE, Cells, ORANGE, Plot};
use super::run::{Run, spread};

const MOST_ROWS: usize = 300;
const COLUMNS: usize = 1_000;
/// With more modules than this, stripes would hide the marks.
const MOST_STRIPES: usize = 40;

/// Each row is one real neuron. Merging many into a row would paint a large network solid.
pub(super) struct Raster<'a> {
    run: &'a Run,
    window: Range<f64>,
    /// For each module that is shown, its rows and how many neurons apart they are.
    lanes: Vec<Option<(Range<usize>, usize)>>,
    rows: usize,
    marks: Vec<Option<u8>>,
}

impl<'a> Raster<'a> {
    pub(super) fn new(run: &'a Run, recorded: &[usize], window: Range<f64>) -> Self {
        let shown = spread(recorded, MOST_ROWS);
        let share = if run.neurons(shown.clone().copied()) <= MOST_ROWS as u128 {
            MOST_ROWS
        } else {
            MOST_ROWS / shown.len()
        };
        let (mut lanes, mut rows) = (vec![None; run.modules.len()], 0);
        for &module in shown {
            let neurons = run.modules[module].neurons;
            let stride = neurons.div_ceil(share);
            let end = rows + neurons.div_ceil(stride);
            lanes[module] = Some((rows..end, stride));
            rows = end;
        }
        Self { run, window, lanes, rows, marks: vec![None; rows.max(1) * COLUMNS] }
    }

    pub(super) fn add(&mut self, time: f64, module: usize, neuron: usize) {
        let Range { start, end } = self.window;
        if let Some((rows, stride)) = &self.lanes[module]
            && self.window.contains(&time)
            && neuron % stride == first_shown(self.run.modules[module].neurons, *stride)
        {
            let column = ((time - start) / (end - start) * COLUMNS as f64) as usize;
            let cell = (rows.start + neuron / stride) * COLUMNS + column.min(COLUMNS - 1);
            self.marks[cell] = Some(u8::from(neuron >= self.run.modules[module].excitatory));
        }
    }

    /// The number of neurons that are shown.
    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    pub(super) fn plot(&self) -> Plot {
        let mut plot = Plot::of_cells(Cells::marks(&self.marks, COLUMNS))
            .keyed("excitatory", BLUE)
            .keyed("inhibitory", ORANGE)
            .labels("Time (ms)", "Neurons, by module")
            .size(1000, 180 + (4 * self.rows as u32).min(340))
            .over(self.window.clone());
        let lanes = self.lanes.iter().zip(&self.run.modules);
        let lanes = lanes.filter_map(|(lane, module)| {
            let (rows, _) = lane.as_ref()?;
            Some((rows.start as f64..rows.end as f64, &module.name))
        });
        let name =
            |(rows, name): (Range<f64>, &String)| (rows.start.midpoint(rows.end), name.clone());
        plot.y.names = lanes.clone().map(name).collect();
        if plot.y.names.len() <= MOST_STRIPES {
            plot.y.shaded = lanes.skip(1).step_by(2).map(|(rows, _)| rows).collect();
        }
        plot
    }
}

/// Starting at 0 would leave a sparse sample without the inhibitory neurons, which come last.
fn first_shown(neurons: usize, stride: usize) -> usize {
    (stride / 2).min((neurons - 1) % stride)
}
