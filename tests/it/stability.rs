//! What a seed means must not drift: not with features, platforms or releases.

pub(crate) mod models;

use lifl::sink::{Interest, Recorder};
use lifl::{Engine, Model, ModuleId};

use crate::specimen;

/// FNV-1a over the bits of the firings and of the signal.
pub(crate) fn hash(recorder: &Recorder) -> u64 {
    let firings = recorder.firings().iter().flat_map(|firing| {
        [firing.time.to_bits(), firing.module.index() as u64, firing.neuron as u64]
    });
    let signal = recorder.signals().flat_map(|(_, signal)| signal).map(|value| value.to_bits());
    let bytes = firings.chain(signal).flat_map(u64::to_le_bytes);
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

pub(crate) fn specimen_engine(threads: usize) -> Engine {
    let mut engine = specimen::model().engine().unwrap().threads(threads).build().unwrap();
    for (time, module, neuron, amplitude) in specimen::INJECTIONS {
        engine.inject(time, module, neuron, amplitude).unwrap();
    }
    engine
}

#[test]
fn a_model_with_every_feature_keeps_its_spikes_and_its_fingerprint() {
    let (mut engine, mut recorder) = (specimen_engine(2), specimen::everything());
    engine.run_until(300.0, &mut recorder).unwrap();
    for module in (0..5).map(ModuleId::new) {
        assert!(recorder.firings().iter().filter(|firing| firing.module == module).count() > 20);
    }
    assert_eq!(
        (hash(&recorder), engine.fingerprint()),
        (11911722431362425018, 8569992248151712737)
    );
}

#[test]
fn the_built_in_model_keeps_its_spikes() {
    let mut engine = Model::default_mode_network().engine().unwrap().build().unwrap();
    let mut recorder = Recorder::new();
    engine.run_until(1_000.0, &mut recorder).unwrap();
    assert_eq!((recorder.firings().len(), hash(&recorder)), (28162, 5409835855763074021));
}

/// Each line has the hashes that release 0.1.0 gave for the model with that seed: with everything
/// recorded, and with the firings and the signal.
#[test]
fn random_models_give_the_bits_of_the_first_release_on_any_threads() {
    let lines = include_str!("../data/stability/hashes-of-0.1.0.txt").lines();
    for (line, seed) in lines.zip(0..) {
        let hashes = line.split(' ').map(|hash| hash.parse::<u64>().unwrap());
        let interests = [models::everything(), Interest::FIRINGS | Interest::SIGNAL];
        for (expected, interest) in hashes.zip(interests) {
            for threads in [1, 3] {
                let mut engine = models::model(seed).threads(threads).build().unwrap();
                let mut recorder = Recorder::of(interest.clone());
                models::inject(&mut engine);
                engine.run_until(models::STOP, &mut recorder).unwrap();
                assert_eq!(
                    models::hash(&engine, &recorder),
                    expected,
                    "model {seed}, {threads} threads"
                );
            }
        }
    }
}
