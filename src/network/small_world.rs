//! Draws a directed Watts–Strogatz graph.

use super::rows::Rows;
use crate::random::SeededRng;

/// Gives each of `size` neurons `degree` distinct targets other than itself, which may be `packed`.
pub(super) fn draw(
    (size, packed): (usize, bool),
    degree: usize,
    rewiring: f64,
    rng: &mut SeededRng,
) -> Rows {
    let mut ring: Vec<u32> = (0..size as u32).collect();
    rng.shuffle_front(&mut ring, size);
    let mut seats = vec![0u32; size];
    for (seat, &neuron) in ring.iter().enumerate() {
        seats[neuron as usize] = seat as u32;
    }
    // Laid out twice, every arc of the ring is one slice.
    ring.extend_from_within(..);

    let half = degree / 2;
    let rewires = |rng: &mut SeededRng| rewiring == 1.0 || rng.uniform() < rewiring;
    let mut taken = vec![false; size];
    let mut free = Vec::new();
    Rows::even(size, degree, (size, packed), |neuron, row| {
        let seat = seats[neuron] as usize;
        let others = &ring[seat + 1..seat + size];
        let (right, rest) = others.split_at(half);
        let (strangers, left) = rest.split_at(rest.len() - half);
        row[..half].copy_from_slice(left);
        row[half..].copy_from_slice(right);
        if rewiring == 0.0 || strangers.is_empty() {
            return;
        }
        if strangers.len() < degree {
            // So few neurons are free that drawing until one is would take long.
            strangers.clone_into(&mut free);
            for target in row {
                if rewires(rng) {
                    std::mem::swap(target, &mut free[rng.below(strangers.len())]);
                }
            }
            return;
        }
        taken[neuron] = true;
        row.iter().for_each(|&target| taken[target as usize] = true);
        for target in row.iter_mut() {
            if rewires(rng) {
                let mut new = rng.below(size);
                while taken[new] {
                    new = rng.below(size);
                }
                taken[new] = true;
                taken[std::mem::replace(target, new as u32) as usize] = false;
            }
        }
        row.iter().for_each(|&target| taken[target as usize] = false);
        taken[neuron] = false;
    })
}
