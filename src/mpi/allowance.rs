//! What a rank may use of a machine that it shares with others.

use mpi::datatype::PartitionMut;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};

use super::transport::starts;
use crate::{machine, parallel};

#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    pub(super) cores: usize,
    /// In bytes.
    pub(super) memory: u64,
    /// Whether MPI lets the process have threads beside the one that calls it.
    pub(super) threaded: bool,
}

impl Allowance {
    /// *Collective.*
    pub(super) fn new(communicator: &impl Communicator) -> Self {
        let neighbours = communicator.split_shared(0);
        let usable = parallel::default_threads();
        let cores = machine::allowed_cores().unwrap_or_else(|| (0..usable as u64).collect());
        let pools = machine::pools();
        let ids: Vec<u64> = pools.iter().map(|pool| pool.id).collect();
        let shares = pools.iter().zip(claimants(&neighbours, &ids));
        Self {
            cores: share_of_cores(&claimants(&neighbours, &cores), usable),
            memory: shares.map(|(pool, ranks)| pool.bytes / ranks as u64).min().unwrap_or(u64::MAX),
            threaded: mpi::environment::threading_support() != Threading::Single,
        }
    }
}

/// For each of this rank's `claims`, how many of the `neighbours` make it, this one included.
fn claimants(neighbours: &impl Communicator, claims: &[u64]) -> Vec<usize> {
    let mut distinct = claims.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let mut counts: Vec<Count> = vec![0; neighbours.size() as usize];
    neighbours.all_gather_into(&(distinct.len() as Count), &mut counts[..]);
    let mut all = vec![0u64; counts.iter().sum::<Count>() as usize];
    let mut places = PartitionMut::new(&mut all[..], &counts[..], starts(&counts));
    neighbours.all_gather_varcount_into(&distinct[..], &mut places);
    claims.iter().map(|claim| all.iter().filter(|&other| other == claim).count()).collect()
}

/// Each core is split among the ranks that may run on it. A quota of processor time makes fewer
/// cores `usable` than the rank is bound to, and scales its share down.
fn share_of_cores(claimants: &[usize], usable: usize) -> usize {
    let share: f64 = claimants.iter().map(|&ranks| 1.0 / ranks as f64).sum();
    let quota = (usable as f64 / claimants.len() as f64).min(1.0);
    // Six sixths must make a whole core.
    ((share * quota + 1e-9) as usize).max(1)
}

#[cfg(test)]
mod tests {
    use super::share_of_cores;

    #[test]
    fn only_cores_that_other_ranks_may_use_are_divided() {
        assert_eq!(share_of_cores(&[1; 8], 8), 8, "bound to cores of its own");
        assert_eq!(share_of_cores(&[2; 16], 16), 8, "two ranks on a socket");
        assert_eq!(share_of_cores(&[6; 36], 36), 6, "six unbound ranks");
        assert_eq!(share_of_cores(&[4; 64], 8), 2, "four ranks under a quota of eight cores");
        assert_eq!(share_of_cores(&[5; 2], 2), 1, "more ranks than cores");
    }
}
