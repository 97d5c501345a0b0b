//! The elements of `config.xml`: their names, places, ranges and defaults.

use std::collections::BTreeMap;

use crate::formats::table::number;

/// The values that are set. A flag is 0 or 1.
pub(super) type Settings = BTreeMap<Element, f64>;

/// Where an element stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// In the root alone.
    Run,
    /// As `glob_NAME` in the root, and as `NAME` in a `<node>`.
    Module,
    /// In `<global_neuron_manager>`, and in a node's `<neuron_manager>`.
    Neuron,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Range {
    Flag,
    Count,
    InputType,
    Fraction,
    NonNegative,
    Positive,
    Any,
}

macro_rules! elements {
    ($($element:ident: $scope:ident, $range:ident, $default:expr, $($name:literal)|+;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(super) enum Element { $($element),* }

        impl Element {
            pub(super) const ALL: &[Self] = &[$(Self::$element),*];

            fn facts(self) -> (Scope, Range, Option<f64>, &'static [&'static str]) {
                match self {
                    $(Self::$element => (Scope::$scope, Range::$range, $default.into(), &[$($name),+])),*
                }
            }
        }
    };
}

// The first spelling is the one that FNS itself obeys, so it is the one written.
elements! {
    Stop: Run, NonNegative, 1000.0, "stop";
    Speed: Run, Positive, 5.1, "avg_neuronal_signal_speed";
    Lif: Run, Flag, 0.0, "lif";
    ExponentialDecay: Run, Flag, 0.0, "exp_decay";
    BufferSize: Run, Any, None, "serialize_after";
    Neurons: Module, Count, 100.0, "n";
    Degree: Module, Count, 20.0, "k";
    Rewiring: Module, Fraction, 0.0, "rewiring_P";
    ExcitatoryRatio: Module, Fraction, 0.8, "R";
    WeightOntoExcitatory: Module, Any, 0.04, "mu_w_exc";
    WeightOntoInhibitory: Module, Any, 0.03, "mu_w_inh";
    DeviationOntoExcitatory: Module, NonNegative, 0.0, "sigma_w_exc";
    DeviationOntoInhibitory: Module, NonNegative, 0.0, "sigma_w_inh";
    ExcitatoryAmplitude: Module, Any, 0.02, "w_pre_exc";
    InhibitoryAmplitude: Module, Any, 0.02, "w_pre_inh";
    BurstSpikes: Module, Count, 1.0, "Bn";
    BurstInterval: Module, NonNegative, 1.0, "IBI";
    Sources: Module, Count, 0.0, "external_inputs_number";
    InputType: Module, InputType, 1.0, "external_inputs_type";
    InputInterval: Module, NonNegative, 1.0, "external_inputs_timestep";
    InputStart: Module, NonNegative, 0.0, "external_inputs_time_offset";
    InputEnd: Module, NonNegative, 1000.0, "external_inputs_fireduration";
    InputAmplitude: Module, Any, 0.07, "external_inputs_amplitude";
    InputTargets: Module, Count, 1.0, "external_inputs_outdegree";
    Plasticity: Module, Flag, 0.0, "plasticity";
    EtaPlus: Module, Fraction, 0.01, "etap" | "plasticity_eta_plus" | "plasticity_etap";
    EtaMinus: Module, Fraction, 0.05, "etam" | "plasticity_eta_minus" | "plasticity_etam";
    TauPlus: Module, NonNegative, 15.0, "taup" | "plasticity_tau_plus" | "plasticity_taup";
    TauMinus: Module, NonNegative, 30.0, "taum" | "plasticity_tau_minus" | "plasticity_taum";
    Timeout: Module, NonNegative, 3.0, "to" | "plasticity_to";
    MaxWeight: Module, Positive, None, "w_max";
    ExcitatoryDecay: Neuron, NonNegative, 0.07, "D_exc";
    InhibitoryDecay: Neuron, NonNegative, 0.07, "D_inh";
    ThresholdConstant: Neuron, Positive, 0.04, "c";
    Refractory: Neuron, NonNegative, 2.0, "t_arp";
    LatencyA: Neuron, Positive, 1.0, "a";
    LatencyB: Neuron, NonNegative, 0.0, "b";
}

impl Element {
    pub(super) fn scope(self) -> Scope {
        self.facts().0
    }

    pub(super) fn default(self) -> Option<f64> {
        self.facts().2
    }

    /// Whether FNS reads it as an integer, and so takes an empty one for 0 and drops `4.0`.
    pub(super) fn is_integer_in_fns(self) -> bool {
        matches!(self.facts().1, Range::Count | Range::InputType) || self == Self::InputEnd
    }

    /// Its spellings inside a `<node>`, or else outside one.
    pub(super) fn tags(self, in_node: bool) -> impl Iterator<Item = String> {
        let prefix = if self.scope() == Scope::Module && !in_node { "glob_" } else { "" };
        self.facts().3.iter().map(move |name| format!("{prefix}{name}"))
    }

    pub(super) fn name(self) -> &'static str {
        self.facts().3[0]
    }

    /// The value that the text of the element `tag` stands for.
    pub(super) fn parse(self, tag: &str, text: &str) -> Result<f64, String> {
        let value = match self.facts().1 {
            Range::Flag => number::flag(text).map(f64::from),
            _ => number::doubt_about_comma(text).map_or_else(|| number::finite(text), Err),
        };
        self.check(tag, value.map_err(|cause| format!("in <{tag}>, {cause}"))?)
    }

    pub(super) fn check(self, tag: &str, value: f64) -> Result<f64, String> {
        let (is_allowed, allowed) = match self.facts().1 {
            Range::Flag => (value == 0.0 || value == 1.0, "true or false"),
            Range::Count => (number::whole(value).is_ok(), "a whole number from 0 to 4294967295"),
            Range::InputType => {
                ([0.0, 1.0, 2.0].contains(&value), "0 (Poisson), 1 (constant) or 2 (noise)")
            }
            Range::Fraction => ((0.0..=1.0).contains(&value), "from 0 to 1"),
            Range::NonNegative => (value >= 0.0, "finite and at least 0"),
            Range::Positive => (value > 0.0, "finite and above 0"),
            Range::Any => (true, "finite"),
        };
        if is_allowed && value.is_finite() {
            Ok(value)
        } else {
            Err(format!("<{tag}> is {value}, but must be {allowed}"))
        }
    }

    /// The text that reads back as `value`.
    pub(super) fn format(self, value: f64) -> String {
        match self.facts().1 {
            Range::Flag => (value != 0.0).to_string(),
            _ => value.to_string(),
        }
    }
}
