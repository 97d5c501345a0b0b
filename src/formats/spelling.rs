//! Suggesting the name that a user meant.

/// The known name that `name` is most like.
pub(super) fn nearest<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> Option<S> {
    let name: String = name.to_lowercase().chars().take(100).collect();
    let distance = |candidate: &S| {
        let candidate = candidate.as_ref().to_lowercase();
        let percent_wrong =
            100 * strsim::osa_distance(&name, &candidate) / name.len().max(candidate.len()).max(1);
        // A name that lacks its first or last word, as `speed` for `conduction_speed`, is close too.
        let is_part = |part: &str, whole: &str| {
            whole.ends_with(&format!("_{part}")) || whole.starts_with(&format!("{part}_"))
        };
        let partial = is_part(&name, &candidate) || is_part(&candidate, &name);
        (if partial { percent_wrong.min(30) } else { percent_wrong }, percent_wrong)
    };
    known.into_iter().min_by_key(distance)
}
