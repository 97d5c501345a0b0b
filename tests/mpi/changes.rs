//! Changes between runs, on several ranks.

use lifl::mpi::Cluster;
use lifl::sink::{Interest, Recorder};
use lifl::{Change, ModuleId};

use crate::{Done, protocol, specimen};

pub(crate) fn as_in_one_process(cluster: Cluster) -> Done {
    let cluster = cluster.share_modules(true);
    let small = (0..4).map(|_| (specimen::model(), 120.0));
    let models = small.chain(specimen::divisible_models().map(|model| (model, 30.0)));
    for ((model, stop), seed) in models.zip(0..) {
        let [mut expected, mut recorder] =
            [(); 2].map(|()| Recorder::of(Interest::FIRINGS | Interest::SIGNAL));
        let (mut changes, model) = (protocol::random(&model, seed, 30, stop), model.trial(seed));
        let mut whole = protocol::add(model.clone(), &changes).engine()?.threads(1).build()?;
        whole.run_until(stop + 5.0, &mut expected)?;

        // The first half come at set times, and the rest by calls.
        let by_hand = changes.split_off(changes.partition_point(|(time, _)| *time < stop / 2.0));
        let network = cluster.network(model.network())?;
        let builder = protocol::add(model, &changes).engine_on(&network);
        let mut engine = cluster.engine(builder.threads(1 + cluster.rank() % 2))?;
        for (time, make) in by_hand {
            engine.run_until(time, &mut recorder)?;
            engine.apply(make())?;
        }
        engine.run_until(stop + 5.0, &mut recorder)?;
        assert!(cluster.rank() > 0 || recorder == expected, "seed {seed}");
        assert_eq!(engine.counts()?, whole.counts());
        for edge in whole.network().outline().edges() {
            assert_eq!(engine.edge_synapses(edge.id)?, whole.edge_synapses(edge.id)?);
        }
    }
    Ok(())
}

pub(crate) fn differing(cluster: Cluster) -> Done {
    let model = specimen::model();
    let mut engine = cluster.engine(model.engine_on(&cluster.network(model.network())?))?;
    Ok(engine.apply(Change::silent(ModuleId::new(cluster.rank()), true))?)
}
