//! What a misspelt name was meant to be.

/// A name without case, separators, spaces or full-width letters.
pub(crate) fn skeleton(name: &str) -> String {
    let narrow =
        |c| if matches!(c, '！'..='～') { char::from((c as u32 - 0xFEE0) as u8) } else { c };
    name.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The candidate that `written` is most likely a slip for.
pub fn nearest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST: usize = 128;
    if written.len() > LONGEST {
        return None;
    }
    let bare = skeleton(written);
    let tolerance = (bare.chars().count() / 3).min(3);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != written && candidate.len() <= LONGEST)
        .map(|candidate| (strsim::osa_distance(&bare, &skeleton(candidate)), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, candidate)| {
            (candidate.to_lowercase() != written.to_lowercase(), *distance)
        })
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggestions_forgive_case_separators_and_slips_but_not_other_words() {
        let keys = ["id", "versionCode", "name"];
        assert_eq!(nearest("version_code", keys), Some("versionCode"));
        assert_eq!(nearest("nmae", keys), Some("name"));
        assert_eq!(nearest("ID", keys), Some("id"));
        assert_eq!(nearest("ｎａｍｅ", keys), Some("name"));
        assert_eq!(nearest("ui", keys), None);
    }
}
