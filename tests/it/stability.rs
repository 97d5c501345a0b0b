//! What a seed means must not drift: not with features, platforms or releases.

use lifl::sink::Recorder;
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
