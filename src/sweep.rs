//! Many runs at once.

use crate::parallel;

/// Calls `run` on each point, spread over all cores, and gives the results in the points' order.
///
/// Whole runs share the cores better than the windows of one run do, so networks and engines that
/// are built inside `run` use one thread unless told otherwise. A panic in `run` reaches the
/// caller once the runs under way have ended.
///
/// ```
/// use lifl::Model;
///
/// let points = [4.0, 8.0].into_iter().flat_map(|speed| (0..3).map(move |seed| (speed, seed)));
/// let spikes = lifl::sweep(points, |&(speed, seed)| {
///     let model = Model::default_mode_network()
///         .map_network(|network| network.conduction_speed(speed).seed(seed));
///     let mut engine = model.engine()?.build()?;
///     engine.run_until(100.0, &mut ())?;
///     Ok::<_, lifl::sink::SinkError>(engine.counts().spikes)
/// });
/// assert_eq!(spikes.len(), 6);
/// ```
pub fn sweep<P: Sync, R: Send>(
    points: impl IntoIterator<Item = P>,
    run: impl Fn(&P) -> R + Sync,
) -> Vec<R> {
    let points: Vec<P> = points.into_iter().collect();
    parallel::map(&points, parallel::default_threads(), run)
}
