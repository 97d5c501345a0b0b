//! Draws changes during a run.

use lifl::Outline;

use super::{Dice, STOP};
use crate::simulation::reference::Edit;

impl Dice {
    /// So many, in order of time.
    pub(in crate::simulation) fn changes(
        &mut self,
        count: usize,
        outline: &Outline,
    ) -> Vec<(f64, Edit)> {
        let mut changes: Vec<_> =
            (0..count).map(|_| (self.time(0.0, STOP), self.edit(outline))).collect();
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        changes
    }

    fn edit(&mut self, outline: &Outline) -> Edit {
        let module = outline.modules().nth(self.below(outline.modules().len())).unwrap();
        let (module, size) = (module.id().index(), module.size());
        let (edges, bias) = (outline.edges().len(), self.mostly(-0.1, 0.3, &[0.0]));
        match self.below(11) {
            0 | 1 => Edit::States(module, (0..size).map(|_| self.between(0.0, 1.5)).collect()),
            2 => Edit::Bias(module, vec![bias; size]),
            3 => Edit::Bias(module, (0..size).map(|_| self.between(-0.1, 0.3)).collect()),
            4 | 5 => Edit::Silent(module, self.one_in(2)),
            6 | 7 if edges > 0 => {
                let edge = self.below(edges);
                let inside = (outline.synapse_count() - outline.edge_synapse_count()) as usize;
                let first = |edge| {
                    inside + outline.edges().take(edge).map(|it| it.synapse_count).sum::<usize>()
                };
                Edit::Cut(edge, first(edge)..first(edge + 1), !self.one_in(3))
            }
            8 => Edit::Learning(self.one_in(3)),
            9 => Edit::Reset,
            _ => Edit::ScaleWeights(self.between(0.5, 1.5)),
        }
    }
}
