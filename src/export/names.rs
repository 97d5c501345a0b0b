//! Names for modules in formats where each may occur only once.

use std::collections::HashSet;

use crate::ModuleId;

/// Keeps each name that is new and not `reserved`, and appends the module's number to the others.
pub(super) fn distinct(names: &[(ModuleId, String)], reserved: &[&str]) -> Vec<String> {
    let wanted: HashSet<&str> = names.iter().map(|(_, name)| name.as_str()).collect();
    let mut taken: HashSet<String> = reserved.iter().map(|&name| name.to_owned()).collect();
    let choose = |(module, name): &(ModuleId, String)| {
        let mut choice = name.clone();
        // A made-up name must not displace one that a later module really has.
        while taken.contains(&choice) || choice != *name && wanted.contains(choice.as_str()) {
            choice = format!("{choice}_{module}");
        }
        taken.insert(choice.clone());
        choice
    };
    names.iter().map(choose).collect()
}
