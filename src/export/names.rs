//! Names for modules in formats where each may occur only once.

use std::collections::HashSet;

use crate::ModuleId;

/// Keeps each name that is new and not `reserved`, and appends the module's number to the others.
/// Two names are the same to a reader if they have the same `key`.
pub(super) fn distinct(
    names: &[(ModuleId, String)],
    reserved: &[&str],
    key: fn(&str) -> String,
) -> Vec<String> {
    let wanted: HashSet<String> = names.iter().map(|(_, name)| key(name)).collect();
    let mut taken: HashSet<String> = reserved.iter().copied().map(key).collect();
    let choose = |(module, name): &(ModuleId, String)| {
        let mut choice = name.clone();
        // A made-up name must not displace one that a later module really has.
        while taken.contains(&key(&choice)) || choice != *name && wanted.contains(&key(&choice)) {
            choice = format!("{choice}_{module}");
        }
        taken.insert(key(&choice));
        choice
    };
    names.iter().map(choose).collect()
}
