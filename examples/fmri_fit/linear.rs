//! The network's linear theory, which predicts its FC in a millisecond and fits the regions' gains.
//!
//! BOLD is far slower than spikes, so the rates `x` that it sees have settled: `x = A x + noise`,
//! where `A[to, from]` is the receiver's gain times the tract's strength. Their covariance is
//! `M Mᵀ`, with `M = (1 − A)⁻¹`. The critical point is where the largest eigenvalue of `A` is 1.

use lifl::analysis::PairMatrix;
use nalgebra::{DMatrix, DVector};

use crate::subjects::Group;
use crate::{Result, mean};

/// The largest eigenvalue of `A` while the gains are fitted.
pub(crate) const COUPLING: f64 = 0.945;
/// What the squared logarithm of a gain costs, in r. It keeps the gains moderate.
const PENALTY: f64 = 5e-4;
const STEPS: usize = 150;

/// The network with these gains, at a given distance from the critical point.
pub(crate) struct Theory {
    /// `A` at the critical point.
    pub(crate) critical: DMatrix<f64>,
    /// How much each gain moves the largest eigenvalue. They sum to 1.
    shares: DVector<f64>,
}

impl Theory {
    /// `tracts` is symmetric. The scale of the `gains` does not matter.
    pub(crate) fn new(tracts: &DMatrix<f64>, gains: &DVector<f64>) -> Self {
        // This has the eigenvalues of `A`, and is symmetric.
        let roots = DMatrix::from_diagonal(&gains.map(f64::sqrt));
        let eigen = (&roots * tracts * &roots).symmetric_eigen();
        let (leading, largest) = eigen.eigenvalues.argmax();
        Self {
            critical: DMatrix::from_diagonal(gains) * tracts / largest,
            shares: eigen.eigenvectors.column(leading).map(|part| part * part),
        }
    }

    pub(crate) fn fc(&self, coupling: f64) -> Result<PairMatrix> {
        let (_, response) = self.responses(coupling)?;
        pairs(&(&response * response.transpose()))
    }

    /// `M`, and the same with rows of length 1, whose product with its transpose is the FC.
    fn responses(&self, coupling: f64) -> Result<(DMatrix<f64>, DMatrix<f64>)> {
        let size = self.critical.nrows();
        let plain = (DMatrix::identity(size, size) - coupling * &self.critical).try_inverse();
        let plain = plain.ok_or("the linear network is at its critical point")?;
        let mut scaled = plain.clone();
        scaled.row_iter_mut().for_each(|mut row| row /= row.norm());
        Ok((plain, scaled))
    }

    /// The mean r with the subjects, and its gradient by the logarithms of the gains. `target` is
    /// the mean of their standardized FC.
    fn fit(&self, target: &DMatrix<f64>) -> Result<(f64, DVector<f64>)> {
        let (plain, scaled) = self.responses(COUPLING)?;
        let fc = &scaled * scaled.transpose();
        let (pattern, length) = standardized(fc.clone());
        let r = pattern.dot(target);

        // The chain rule, from r back through the FC and `M` to the gains.
        let by_fc = (target - r * pattern) / length;
        let along_rows = DMatrix::from_diagonal(&by_fc.component_mul(&fc).column_sum());
        let mut by_plain = 2.0 * (by_fc - along_rows) * scaled;
        for (mut row, of_plain) in by_plain.row_iter_mut().zip(plain.row_iter()) {
            row /= of_plain.norm();
        }
        let by_a = plain.transpose() * by_plain * plain.transpose();
        let by_gain = COUPLING * by_a.component_mul(&self.critical).column_sum();
        // A larger gain scales all of `A` down, since the coupling is held.
        Ok((r, &by_gain - by_gain.sum() * &self.shares))
    }
}

/// The gains with which the theory fits `group` best, by gradient ascent from equal ones.
pub(crate) fn fit_gains(tracts: &DMatrix<f64>, group: &Group) -> Result<DVector<f64>> {
    let patterns = group.subjects.iter().map(|subject| standardized(square(&subject.fc)).0);
    let target = patterns.sum::<DMatrix<f64>>() / group.subjects.len() as f64;
    let assess = |logarithms: &DVector<f64>| -> Result<_> {
        let (r, slope) = Theory::new(tracts, &logarithms.map(f64::exp)).fit(&target)?;
        Ok((r - PENALTY * logarithms.norm_squared(), slope - 2.0 * PENALTY * logarithms))
    };
    let (mut logarithms, mut stride) = (DVector::zeros(tracts.nrows()), 1.0);
    let (mut score, mut slope) = assess(&logarithms)?;
    for _ in 0..STEPS {
        let next = &logarithms + stride * &slope;
        let assessed = assess(&next)?;
        if assessed.0 > score {
            (logarithms, (score, slope), stride) = (next, assessed, 1.5 * stride);
        } else {
            stride /= 2.0;
        }
    }
    Ok(logarithms.map(f64::exp))
}

/// The pairs less their mean and scaled to a length of 1, and the length that they had.
fn standardized(mut matrix: DMatrix<f64>) -> (DMatrix<f64>, f64) {
    let pairs = (0..matrix.nrows()).flat_map(|row| (0..row).map(move |column| (row, column)));
    matrix.add_scalar_mut(-mean(pairs.map(|pair| matrix[pair])));
    matrix.fill_diagonal(0.0);
    let length = matrix.norm();
    (matrix / length, length)
}

/// With 0 on the diagonal.
pub(crate) fn square(pairs: &PairMatrix) -> DMatrix<f64> {
    DMatrix::from_fn(pairs.size(), pairs.size(), |row, column| {
        pairs.get(row, column).unwrap_or(0.0)
    })
}

pub(crate) fn pairs(symmetric: &DMatrix<f64>) -> Result<PairMatrix> {
    Ok(PairMatrix::from_rows(symmetric.as_slice().chunks(symmetric.nrows()))?)
}
